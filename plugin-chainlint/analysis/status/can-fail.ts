/**
 * Decides whether a command's failure matters. That of `shift` or `x=1` does not, because no test means to check them.
 */
import { lastCommand, nameOf, someCommand } from '../../syntax/queries.js';
import type { Command, Pipeline } from '../../syntax/tree.js';
import { isGuard } from './always-fails.js';
import { doesNothing, infoOf, isCallWhere, isJump, onlyPrints, type ParsedCode } from './calls.js';
import { lastChain, previousOf } from './chains.js';
import { destinationsOf } from './streams.js';
import { substitutionsIn } from './substitutions.js';

/** Returns whether a chain can end with a failure that matters, and that it has not handled itself. */
export function canFail(code: ParsedCode, chain: readonly Pipeline[]): boolean {
  const { text } = code.tree;
  if (jumpsOnSuccess(text, chain)) return false;
  for (const pipeline of chain.toReversed()) {
    if (pipeline.operator === '&') return false;
    const followsOr = pipeline !== chain[0] && previousOf(pipeline)?.operator === '||';
    if (followsOr && isGuard(code, pipeline)) return onlySetsStatus(text, pipeline);
    if (pipeline.negated || pipeline.commands.length > 1 || commandCanFail(code, lastCommand(pipeline))) return true;
    if (followsOr) return false;
  }
  return false;
}

function commandCanFail(code: ParsedCode, command: Command): boolean {
  const { text } = code.tree;
  if (command.kind === 'function') return false;
  // A guard inside a subshell leaves only that subshell.
  if (command.kind === 'subshell' || command.kind === '[[') return true;
  if (command.kind !== 'call')
    return command.lists.some((list) => list.role !== 'condition' && canFail(code, lastChain(list)));
  if (nameOf(text, command) === '')
    return command.redirects.length > 0 || substitutionsIn(command.assignments).length > 0;
  const info = infoOf(text, command);
  const isMessage = onlyPrints(info) && destinationsOf(text, command).stdout === '2';
  return !isMessage && !doesNothing(info) && info.status !== 'bookkeeping' && !info.leaves;
}

/** Returns whether a chain ends in `&& break`, `&& { …; return; }` or the like, which makes the rest of it a condition. */
export function jumpsOnSuccess(text: string, chain: readonly Pipeline[]): boolean {
  const last = chain.at(-1);
  if (!last || chain.at(-2)?.operator !== '&&') return false;
  const jump = lastInBraces(last);
  return isCallWhere(text, jump, isJump) && previousOf(jump)?.operator !== '||';
}

/** Returns the last pipeline in the braces that a pipeline starts with, or the pipeline itself if it has none. */
export function lastInBraces(pipeline: Pipeline): Pipeline {
  const [command] = pipeline.commands;
  return (command.kind === 'group' ? command.lists[0]?.pipelines.at(-1) : undefined) ?? pipeline;
}

/** Returns whether a guard only fails, as `false` and `{ echo why; false; }` do, and does not also end the test. */
function onlySetsStatus(text: string, { commands: [command] }: Pipeline): boolean {
  if (command.kind === 'call') return infoOf(text, command).status === 'failure';
  if (command.kind === 'function' || command.kind === 'subshell') return true;
  return command.lists.every(
    (list) =>
      isCallWhere(text, list.pipelines.at(-1), ({ status }) => status === 'failure') &&
      !someCommand(list, (each) => isJump(infoOf(text, each))),
  );
}
