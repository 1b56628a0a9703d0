/** Lists the commands that some code may run, also inside helpers, and where each one's errors go. */
import type { Location } from '../../../runner/plugin.js';
import type { FileCode } from '../../script/code.js';
import { offsetBefore } from '../../script/decoded.js';
import type { ParsedFile } from '../../script/file.js';
import { isPartOfLibrary } from '../../script/library.js';
import type { Scope } from '../../script/scope.js';
import { linesOf } from '../../script/source/lines.js';
import { definitionsIn, definitionsOf } from '../../script/symbols/definitions.js';
import { parseHeredocParts } from '../../syntax/parse.js';
import { commandOwning, functionNamed, lastCommand, pipelineOf } from '../../syntax/queries.js';
import type { Call, Command, Pipeline, Tree } from '../../syntax/tree.js';
import { type Node, type Visitor, walk } from '../../syntax/walk.js';
import { ANY_WRAPPER, innerInvocation, type Invocation } from '../commands/invocation.js';
import { alwaysFails } from '../status/always-fails.js';
import { isTestBuiltin, type ParsedCode } from '../status/calls.js';
import { isJoined, nextOf, previousOf } from '../status/chains.js';
import { choosesJump, failureOf, type Obstacle } from '../status/failure-effect.js';
import { destinationsOf, outwardsFrom } from '../status/streams.js';
import { hasExpectedMessage } from './expected-message.js';

export interface LocatedCode extends ParsedCode {
  /** Returns where the code at `offset` is written. Undefined in the test library, and for code built at run time. */
  locate(offset: number): Location | undefined;
}

/** A call, as it is reached through one sequence of helper calls. */
export interface ReachedCall {
  readonly code: LocatedCode;
  readonly call: Call;
  /** The command that finally runs, after any wrappers. */
  readonly invocation: Invocation;
  /** The call of the helper that contains this call. */
  readonly caller: ReachedCall | undefined;
  /** Whether it calls a function, whose calls are listed too. */
  readonly isHelper: boolean;
  /** Whether the code is prepared for it to fail, as in `if COMMAND` and `COMMAND || fallback`. */
  readonly isHandled: boolean;
  /** Whether its failure counts as success, as in `! COMMAND`. */
  readonly isNegated: boolean;
  /** Whether its failure is certain to fail the test. */
  readonly failsTest: boolean;
  /** Whether its error messages reach the output of the test or the script. */
  readonly showsErrors: boolean;
  /** Whether its standard output does. */
  readonly showsOutput: boolean;
}

/** The number of calls after which no more helpers are entered. */
const MAX_CALLS = 5000;

/**
 * Returns the calls in `nodes` and in the helpers that they call. `loaded` are the sourced files whose paths were not
 * known before the run.
 */
export function reachedCalls(code: LocatedCode, nodes: readonly Node[], loaded: readonly ParsedFile[]): ReachedCall[] {
  const reached: ReachedCall[] = [];
  const visit = (inner: LocatedCode, node: Node, caller: ReachedCall | undefined, active: readonly Command[]): void => {
    for (const call of callsIn(inner.tree, node)) {
      const invocation = innerInvocation(inner.tree.text, call, ANY_WRAPPER);
      const helper = helperOf(invocation, [inner, code], loaded);
      const each = { ...describe(inner, call, invocation, caller), isHelper: helper !== undefined };
      reached.push(each);
      if (helper && !active.includes(helper.body) && reached.length < MAX_CALLS)
        visit(helper.code, helper.body, each, [...active, helper.body]);
    }
  };
  for (const node of nodes) visit(code, node, undefined, []);
  return reached;
}

/** Returns a call, then the helper calls that led to it. */
export function stackOf(reached: ReachedCall): ReachedCall[] {
  return reached.caller ? [reached, ...stackOf(reached.caller)] : [reached];
}

export function locatedCode({ tree, decoded, file }: FileCode, scope: Scope): LocatedCode {
  const locate = (offset: number): Location | undefined =>
    isPartOfLibrary(scope, file) ? undefined : linesOf(file.source).locate(offsetBefore(decoded, offset).offset);
  return { tree, scope, locate };
}

/** Returns the calls that have a name, except those in the functions that `node` defines. */
function callsIn({ text }: Tree, node: Node): Call[] {
  const calls: Call[] = [];
  const visitor: Visitor = {
    command(command) {
      if (command.kind === 'call' && command.words.length > 0) calls.push(command);
      return command.kind === 'function' ? 'skip' : undefined;
    },
    redirect({ heredoc }) {
      if (heredoc && !heredoc.quoted) for (const part of parseHeredocParts(text, heredoc.content)) walk(part, visitor);
    },
  };
  walk(node, visitor);
  return calls;
}

/** Returns the function that a command calls. The table of commands describes the library's own helpers. */
function helperOf(
  { values: [name = ''], info }: Invocation,
  nearby: readonly [LocatedCode, LocatedCode],
  loaded: readonly ParsedFile[],
): { code: LocatedCode; body: Command } | undefined {
  if (info.origin === 'library') return undefined;
  for (const code of nearby) {
    const definition = functionNamed(code.tree, name);
    if (definition) return { code, body: definition.body };
  }
  const { scope } = nearby[0];
  const defined = [...definitionsOf(scope, name), ...loaded.flatMap(definitionsIn)].findLast(
    (each) => each.name === name && each.node,
  );
  return defined?.node && { code: locatedCode(defined.code, scope), body: defined.node.body };
}

function describe(
  code: LocatedCode,
  call: Call,
  invocation: Invocation,
  caller: ReachedCall | undefined,
): Omit<ReachedCall, 'isHelper'> {
  const statuses = invocation.wrappers.map(({ runs }) => (runs?.kind === 'command' ? runs.status : 'same'));
  let isHandled = caller?.isHandled === true || statuses.includes('expected') || statuses.includes('ignored');
  let isNegated = (caller?.isNegated === true) !== statuses.includes('inverted');
  isHandled ||= hasExpectedMessage(code, call);
  const effect = failureOf(code, call);
  for (let { obstacle } = effect; obstacle; { obstacle } = obstacle.beyond) {
    if (obstacle.kind === 'negation' || failsOnSuccess(code, obstacle)) isNegated = !isNegated;
    else if (['or', 'condition', 'status-read'].includes(obstacle.kind)) isHandled = true;
  }
  const pipeline = pipelineOf(call);
  const jump = choosesJump(code, pipeline) ? nextOf(pipeline) : undefined;
  if (jump && alwaysFails(code, jump, 'success')) isNegated = !isNegated;
  else if (jump || isShortCondition(pipeline, effect.obstacle)) isHandled = true;
  const failsTest = effect.must && caller?.failsTest !== false && statuses.every((status) => status === 'same');
  const showsErrors = reachesOutput(code.tree, call, caller, 'stderr');
  const showsOutput = reachesOutput(code.tree, call, caller, 'stdout');
  return { code, call, invocation, caller, isHandled, isNegated, failsTest, showsErrors, showsOutput };
}

/** Returns whether a pipeline only decides if one other command runs, as `a` does in `a && b; c`. */
function isShortCondition(pipeline: Pipeline, first: Obstacle | undefined): boolean {
  const obstacle = first?.kind === 'negation' ? first.beyond.obstacle : first;
  const isFirst = !isJoined(previousOf(pipeline));
  return isFirst && obstacle?.kind === 'missing-and' && obstacle.pipeline === nextOf(pipeline);
}

/**
 * Returns whether the code fails when a check succeeds, as `if CHECK; then return 1; fi` and `test -z "$(CHECK)"` do.
 */
function failsOnSuccess(code: ParsedCode, { kind, pipeline: { list } }: Obstacle): boolean {
  const owner = commandOwning(list);
  if (kind === 'substitution' && owner?.kind === 'call') {
    const { info, values } = innerInvocation(code.tree.text, owner);
    return isTestBuiltin(info) && expectsNoOutput(values.slice(1));
  }
  if (kind !== 'condition' || owner?.kind !== 'if') return false;
  const branch = owner.lists[owner.lists.indexOf(list) + 1];
  return branch !== undefined && alwaysFails(code, branch, 'success');
}

/** Returns whether a condition says that some output is empty, or that its count of lines is 0. */
function expectsNoOutput([left, operator = '', right]: readonly string[]): boolean {
  const isEquality = ['=', '==', '-eq'].includes(operator);
  return left === '-z' || (isEquality && [left, right].some((value) => value === '' || value === '0'));
}

/** Returns whether what a call writes to a stream gets past every redirection, pipe and substitution around it. */
function reachesOutput(tree: Tree, call: Call, caller: ReachedCall | undefined, from: 'stdout' | 'stderr'): boolean {
  let stream = from;
  for (const command of outwardsFrom(call)) {
    if (command.kind === 'function') break;
    // A call's redirections do not apply to the substitutions in its arguments.
    if (command === call || command.kind !== 'call') {
      const destination = destinationsOf(tree.text, command)[stream];
      if (destination !== '1' && destination !== '2' && destination !== 'other') return false;
      stream = destination === '1' ? 'stdout' : 'stderr';
    }
    if (stream === 'stdout' && command.parent.kind === 'pipeline' && isCaptured(command, pipelineOf(command)))
      return false;
  }
  return !caller || reachesOutput(caller.code.tree, caller.call, caller.caller, stream);
}

function isCaptured(command: Command, pipeline: Pipeline): boolean {
  return command !== lastCommand(pipeline) || pipeline.list.role === 'substitution';
}
