/** Finds code that is certain to fail or to leave, such as the right side of `|| { echo why; false; }`. */
import type { ByteString } from '../../../runner/text/bytes.js';
import { lastCommand, nameOf, someCommand, textOf } from '../../syntax/queries.js';
import type { Call, Command, List, Pipeline } from '../../syntax/tree.js';
import { literalOf } from '../../script/words.js';
import { innerInvocation } from '../commands/invocation.js';
import { calledFunction, infoOf, isCallWhere, isReturnOrExit, onlyPrints, type ParsedCode } from './calls.js';
import { previousOf } from './chains.js';

/** The maximum number of function calls that one check follows. */
const MAX_CALLS = 8;

/** Counts the function calls that have been followed. */
interface Budget {
  calls: number;
}

/** Returns whether a pipeline is a guard: it follows `||` and always fails, so the failure before it is not lost. */
export function isGuard(code: ParsedCode, pipeline: Pipeline): boolean {
  return previousOf(pipeline)?.operator === '||' && alwaysFails(code, pipeline);
}

/** Returns whether a pipeline or a list always fails. `after` is the status before it, which a plain `return` keeps. */
export function alwaysFails(
  code: ParsedCode,
  node: Pipeline | List,
  after: 'failure' | 'success' = 'failure',
): boolean {
  const failed = after === 'failure';
  return 'role' in node ? listFails(code, node, failed, { calls: 0 }) : pipelineFails(code, node, failed, { calls: 0 });
}

/** Returns whether a pipeline always returns or ends the script, as `return 1` and `{ echo why; exit 1; }` do. */
export function alwaysLeaves(code: ParsedCode, { commands: [command, piped] }: Pipeline): boolean {
  const last = command.kind === 'group' ? finalCommand(code.tree.text, command.lists[0]) : command;
  return !piped && last !== undefined && (isReturnOrExit(infoOf(code.tree.text, last)) || endsScript(code, last));
}

/** Returns whether a call ends the script: it calls `error` or the like, or a function that ends in one or in `exit`. */
export function endsScript(code: ParsedCode, command: Command, depth = 0): boolean {
  if (command.kind !== 'call' || depth > MAX_CALLS) return false;
  const { leaves } = infoOf(code.tree.text, command);
  const called = calledFunction(code, command);
  if (!called) return leaves === 'script' || (depth > 0 && leaves === 'shell');
  const { text } = called.tree;
  const { body } = called.definition;
  const list = body.kind === 'group' ? body.lists[0] : undefined;
  if (!list) return false;
  // Test libraries define `error` and the like with several branches, so any sign of an exit is enough.
  if (leaves === 'script') return someCommand(list, (each) => mayEndShell(text, each));
  const last = finalCommand(text, list);
  const mayReturn = someCommand(list, (each) => infoOf(text, each).leaves === 'function');
  return last !== undefined && !mayReturn && endsScript(called, last, depth + 1);
}

/**
 * Returns whether a command may end the shell. Libraries often exit through their own function, such as `_error_exit`.
 */
function mayEndShell(text: string, command: Command): boolean {
  const name = nameOf(text, command);
  return name.includes('exit') || name === 'kill' || infoOf(text, command).leaves === 'script';
}

/** Returns the last command of a list, if it is always reached: no `||` precedes it, and only messages are chained to it. */
function finalCommand(text: string, list: List | undefined): Command | undefined {
  const last = list?.pipelines.at(-1);
  if (!list || last?.commands.length !== 1) return undefined;
  const operator = previousOf(last)?.operator;
  const prints = ({ commands: [first] }: Pipeline): boolean =>
    onlyPrints(infoOf(text, first)) || nameOf(text, first) === 'cat';
  const isReached = operator === '&&' ? list.pipelines.slice(0, -1).every(prints) : operator !== '||';
  return isReached ? last.commands[0] : undefined;
}

/** In this function and those below, `failed` says that `$?` is known not to be 0 at the start. */
function pipelineFails(code: ParsedCode, pipeline: Pipeline, failed: boolean, budget: Budget): boolean {
  const command = lastCommand(pipeline);
  return pipeline.negated
    ? infoOf(code.tree.text, command).status === 'success'
    : commandFails(code, command, failed, budget);
}

function commandFails(code: ParsedCode, command: Command, failed: boolean, budget: Budget): boolean {
  if (command.kind === 'call') return callFails(code, command, failed, budget);
  if (command.kind === 'function') return false;
  const { kind, lists, words } = command;
  if (kind === 'group' || kind === 'subshell') return lists.some((list) => listFails(code, list, failed, budget));
  const hasElse = kind === 'if' && lists.length % 2 === 1;
  const hasDefault = kind === 'case' && words.some((word) => textOf(code.tree.text, word) === '*');
  return (
    (hasElse || hasDefault) && lists.every((list) => list.role === 'condition' || listFails(code, list, false, budget))
  );
}

function listFails(code: ParsedCode, { pipelines }: List, failedBefore: boolean, budget: Budget): boolean {
  let failed = failedBefore;
  let operator = '';
  for (const pipeline of pipelines) {
    const fails = pipelineFails(code, pipeline, operator === '||' || (failed && operator !== '&&'), budget);
    if (operator === '&&') failed ||= fails;
    else if (operator === '||') failed &&= fails;
    else if (fails && isCallWhere(code.tree.text, pipeline, ({ leaves }) => leaves !== undefined)) return true;
    else failed = fails;
    operator = pipeline.operator;
  }
  return failed && pipelines.length > 0 && operator !== '&';
}

function callFails(code: ParsedCode, call: Call, failed: boolean, budget: Budget): boolean {
  const { text } = code.tree;
  const info = infoOf(text, call);
  if (isReturnOrExit(info)) return returnsFailure(text, call, failed);
  if (info.leaves === 'script' || innerInvocation(text, call).info.status === 'failure') return true;
  const called = calledFunction(code, call);
  return (
    called !== undefined && ++budget.calls <= MAX_CALLS && commandFails(called, called.definition.body, failed, budget)
  );
}

/**
 * Returns whether a `return` or an `exit` gives a status other than 0. A variable is assumed to contain the failure, as
 * in `|| { status=$?; clean_up; return $status; }`.
 */
function returnsFailure(text: ByteString, { words: [, status] }: Call, failed: boolean): boolean {
  const keepsStatus = !status || textOf(text, status).replaceAll('"', '') === '$?';
  return keepsStatus ? failed : literalOf(text, status) !== '0';
}
