/**
 * Answers the question "if this command fails, does the test fail?" for rules, fixes and the instrumenter.
 *
 * A failure travels along its chain to the end of its list, then to the command that contains the list, and so on up to
 * the end of the test body. Anything on that path that can stop it is an obstacle. Results are computed for a whole list
 * at a time, on first use, and are stored on the scope.
 */
import { fact } from '../../script/facts.js';
import { commandOwning, lastCommand, pipelineOf } from '../../syntax/queries.js';
import type { Command, FunctionDefinition, List, Pipeline, Substitution } from '../../syntax/tree.js';
import { pipesKeepStatus } from '../shell-options.js';
import { alwaysLeaves, isGuard } from './always-fails.js';
import { commandsIn, infoOf, isCallWhere, isJump, type ParsedCode } from './calls.js';
import { fallsThrough, isInBackground, isJoined, nextOf, prefixOf } from './chains.js';
import { readsPreviousStatus } from './status-reads.js';
import { isProcessSubstitution, statusSubstitution } from './substitutions.js';

/** What happens if a command fails. Inside a function, the fields describe that function, not the test that calls it. */
export interface FailureEffect {
  /** Whether the test is certain to fail. This is so if there is no obstacle. */
  readonly must: boolean;
  /** Whether this failure can be the one that fails the test, as in the last iteration of a loop. */
  readonly may: boolean;
  /** The first thing that can stop the failure: where it is, and why. */
  readonly obstacle: Obstacle | undefined;
  /** The status that the author wants. It assumes that a missing `&&` or a missing loop guard is a mistake. */
  readonly expected: ExpectedStatus | undefined;
  /** What runs after the failure: nothing, a guard that fails in turn, or a command that exits the shell. */
  readonly followedBy: 'none' | 'failure' | 'exit';
  /** The innermost function that contains the command. Its callers decide what its own failure does. */
  readonly inFunction: FunctionDefinition | undefined;
}

/** `either` means that the status only chooses what runs next. */
export type ExpectedStatus = 'success' | 'failure' | 'either';

export interface Obstacle {
  readonly kind: ObstacleKind;
  /** The pipeline that contains the obstacle, or that is directly followed by it. */
  readonly pipeline: Pipeline;
  /** Whether the failure came from an earlier command of the chain and skipped `pipeline`, as that of `a` in `a && b || c`. */
  readonly skipped: boolean;
  /** For `pipe`: the command on the left of the pipe. */
  readonly command: Command | undefined;
  /** What would happen if the failure got past this obstacle. */
  readonly beyond: FailureEffect;
}

export type ObstacleKind =
  /** `a; b`, with a `;` or a newline. */
  | 'missing-and'
  /** `a; test $? = 1` */
  | 'status-read'
  /** `a || b`, where `b` may succeed. */
  | 'or'
  /** `a &` */
  | 'background'
  /** `! a` */
  | 'negation'
  /** `if a; then` */
  | 'condition'
  /** `a | b` */
  | 'pipe'
  /** `b "$(a)"` */
  | 'substitution'
  /** The end of a loop's body, where the next iteration replaces the status. */
  | 'loop'
  /** The failure usually gets through, but not always: `;&` in a `case`, `|| test_done`, a pipe under `pipefail`. */
  | 'uncertain';

/** Returns what happens if a command or a whole pipeline fails. For `return` and `exit`, that is a status other than 0. */
export function failureOf(code: ParsedCode, node: Command | Pipeline): FailureEffect {
  if (node.kind !== 'pipeline') return failureOfCommand(code, node);
  const leaves = node.commands.length === 1 ? infoOf(code.tree.text, node.commands[0]).leaves : undefined;
  if (leaves !== 'function' && leaves !== 'shell') return failureAfter(code, node);
  return withFollower(failureOnLeaving(code, node), leaves === 'shell' ? 'exit' : 'none');
}

/** Returns what happens if the status is not 0 just after a pipeline, because it failed or an earlier failure skipped it. */
export function failureAfter(code: ParsedCode, { list, index }: Pipeline): FailureEffect {
  const known = effectsByList(code.scope);
  let effects = known.get(list);
  if (!effects) known.set(list, (effects = effectsIn(code, list)));
  return effects[index] ?? FAILS_TEST;
}

/** Returns what happens if a `return 1` or an `exit 1` runs in place of a pipeline. */
export function failureOnLeaving(code: ParsedCode, pipeline: Pipeline): FailureEffect {
  const { list } = pipeline;
  const outer =
    list.owner && list.owner.kind !== 'substitution' && !containsReturn(list.owner)
      ? failureOnLeaving(code, pipelineOf(list.owner))
      : failureOfOwner(code, pipeline);
  return isInBackground(code.tree, pipeline) ? blocked('background', pipeline, outer) : outer;
}

/** Returns the status that a test wants of a command. Undefined if it is dropped, or if a function's callers decide. */
export function expectedStatus(code: ParsedCode, node: Command | Pipeline): ExpectedStatus | undefined {
  const { expected, inFunction } = failureOf(code, node);
  return inFunction && expected !== 'either' ? undefined : expected;
}

/** Returns the first obstacle on a failure's path that is of none of the `ignored` kinds. */
export function firstObstacle(effect: FailureEffect, ignored: readonly ObstacleKind[]): Obstacle | undefined {
  let { obstacle } = effect;
  while (obstacle && ignored.includes(obstacle.kind)) obstacle = obstacle.beyond.obstacle;
  return obstacle;
}

/** Returns whether a `return` or an `exit` in a compound command ends only that command. */
export function containsReturn({ kind, parent }: Command): boolean {
  return kind === 'subshell' || parent.kind === 'function' || parent.commands.length > 1;
}

const effectsByList = fact<ParsedCode['scope'], Map<List, readonly FailureEffect[]>>(() => new Map());

const FAILS_TEST: FailureEffect = {
  must: true,
  may: true,
  obstacle: undefined,
  expected: 'success',
  followedBy: 'none',
  inFunction: undefined,
};

/** Returns the effect for each pipeline of a list. It works backwards, because each depends on what follows. */
function effectsIn(code: ParsedCode, { pipelines }: List): FailureEffect[] {
  const last = pipelines.at(-1);
  if (!last) return [];
  const atEnd = failureAtEnd(code, last);
  const effects: FailureEffect[] = [];
  let later = atEnd;
  for (const pipeline of pipelines.toReversed()) {
    later = failureAtOperator(code, pipeline, later, atEnd);
    effects.push(choosesJump(code, pipeline) ? { ...later, expected: 'either' } : later);
  }
  return effects.reverse();
}

/**
 * Returns the effect of a failure that reaches the operator after `pipeline`. `later` is the effect after the next
 * pipeline, and `atEnd` the effect at the end of the list.
 */
function failureAtOperator(
  code: ParsedCode,
  pipeline: Pipeline,
  later: FailureEffect,
  atEnd: FailureEffect,
): FailureEffect {
  const next = nextOf(pipeline);
  if (pipeline.operator === '&') return blocked('background', pipeline, atEnd);
  if (!next) return atEnd;
  if (!isJoined(pipeline))
    return blocked(readsPreviousStatus(code.tree, next) ? 'status-read' : 'missing-and', pipeline, atEnd);
  if (pipeline.operator === '||')
    return isGuard(code, next) ? failureThroughGuard(code, next, later) : blocked('or', pipeline, later);
  const { obstacle } = later;
  const startsSkipping = obstacle?.pipeline.list === pipeline.list && !obstacle.skipped;
  return startsSkipping ? { ...later, obstacle: { ...obstacle, skipped: true } } : later;
}

/** Returns whether a pipeline is the condition of what follows it, as `a` is in `a && break` and `a && false`. */
export function choosesJump({ tree }: ParsedCode, pipeline: Pipeline): boolean {
  return (
    pipeline.operator === '&&' &&
    isCallWhere(tree.text, nextOf(pipeline), (info) => info.status === 'failure' || isJump(info))
  );
}

/**
 * Returns the effect of a failure that makes `guard` run. `guard` follows `||` and always fails. `ifItEnds` is the
 * effect if it does not `return` or `exit`.
 */
function failureThroughGuard(code: ParsedCode, guard: Pipeline, ifItEnds: FailureEffect): FailureEffect {
  const calls = commandsIn([guard]).map((command) => infoOf(code.tree.text, command));
  const mayExit = calls.some(({ leaves }) => leaves === 'shell' || leaves === 'script');
  const mayLeave = mayExit || calls.some(({ leaves }) => leaves === 'function');
  let effect = ifItEnds;
  if (alwaysLeaves(code, guard)) effect = failureOnLeaving(code, guard);
  else if (mayLeave && !effect.may) effect = { ...effect, may: failureOnLeaving(code, guard).may };
  effect = withFollower(effect, mayExit ? 'exit' : 'failure');
  const mayPass = calls.some(
    ({ leaves, status }) => leaves === 'loop' || leaves === 'iteration' || (leaves && status === 'success'),
  );
  return mayPass ? blocked('uncertain', guard, effect) : effect;
}

/** Returns the effect if a list ends with a failure. `last` is its last pipeline. */
function failureAtEnd(code: ParsedCode, last: Pipeline): FailureEffect {
  const outer = failureOfOwner(code, last);
  const { role } = last.list;
  if (role === 'condition' || role === 'loop') return blocked(role, last, outer);
  return role === 'branch' && fallsThrough(code.tree.text, last) ? blocked('uncertain', last, outer) : outer;
}

/** Returns the effect if the compound command or the substitution that contains `inner` fails. */
function failureOfOwner(code: ParsedCode, inner: Pipeline): FailureEffect {
  const { list } = inner;
  const command = commandOwning(list);
  const outer = command ? failureOfCommand(code, command) : FAILS_TEST;
  if (list.owner?.kind === 'substitution') return failureOfSubstitution(code, list.owner, inner, outer);
  // If a whole chain is expected to fail, nothing is known about any one of its commands.
  return outer.expected === 'failure' && list.pipelines.length > 1 ? { ...outer, expected: 'either' } : outer;
}

function failureOfSubstitution(
  { tree }: ParsedCode,
  substitution: Substitution,
  inner: Pipeline,
  outer: FailureEffect,
): FailureEffect {
  const { command } = substitution;
  if (
    command?.kind !== 'call' ||
    statusSubstitution(command) !== substitution ||
    isProcessSubstitution(tree.text, substitution)
  )
    return blocked('substitution', inner, outer);
  // A substitution is run for its output. Shells disagree on the status of an assignment that has a redirection.
  const effect = { ...outer, expected: undefined };
  return command.redirects.length > 0 ? blocked('uncertain', inner, effect) : effect;
}

function failureOfCommand(code: ParsedCode, command: Command): FailureEffect {
  const { parent } = command;
  if (parent.kind === 'function') return { ...FAILS_TEST, inFunction: parent };
  let effect = failureOf(code, parent);
  if (parent.negated) effect = blocked('negation', parent, effect);
  if (prefixOf(code.tree.text, parent).includes('coproc')) effect = blocked('background', parent, effect);
  if (command === lastCommand(parent)) return effect;
  return { ...blocked(pipesKeepStatus(code) ? 'uncertain' : 'pipe', parent, effect, command), expected: undefined };
}

function blocked(kind: ObstacleKind, pipeline: Pipeline, beyond: FailureEffect, command?: Command): FailureEffect {
  return {
    must: false,
    may: beyond.may && (kind === 'loop' || kind === 'uncertain'),
    obstacle: { kind, pipeline, skipped: false, command, beyond },
    expected: expectedBefore(kind, beyond.expected),
    followedBy: beyond.followedBy,
    inFunction: beyond.inFunction,
  };
}

function expectedBefore(kind: ObstacleKind, beyond: ExpectedStatus | undefined): ExpectedStatus | undefined {
  switch (kind) {
    case 'missing-and':
    case 'loop':
    case 'uncertain':
      return beyond;
    case 'status-read':
    case 'or':
    case 'condition':
      return 'either';
    case 'negation':
      return beyond === 'success' ? 'failure' : beyond === 'failure' ? 'success' : beyond;
    case 'background':
    case 'pipe':
    case 'substitution':
      return undefined;
  }
}

/** Adds something that runs before all that `effect` already describes. An `exit` anywhere on the path takes priority. */
function withFollower(effect: FailureEffect, followedBy: FailureEffect['followedBy']): FailureEffect {
  return followedBy === 'none' || effect.followedBy === 'exit' ? effect : { ...effect, followedBy };
}
