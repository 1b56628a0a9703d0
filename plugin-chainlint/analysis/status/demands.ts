/** What a test demands of a command's status, and where the command's input and output lead. */
import type { Code } from '../../lint/rules/rule.js';
import { lastCommand, pipelineAt, textOf } from '../../syntax/queries.js';
import { lastStarted } from '../../syntax/search.js';
import type { Call, Command, List, Pipeline } from '../../syntax/tree.js';
import { fateOf, type Holder, holderOf, indexIn, isCallOf } from './chains.js';
import { readsPreviousStatus } from './status.js';

/** `choice` says that the status picks what runs next, and fails nothing. */
export type Demand = 'success' | 'failure' | 'choice';

/**
 * Undefined if the status is dropped, or is a function's, whose caller may want either.
 * `check` is a function whose callers are known to want success, and no output.
 */
export function demandAt(
  code: Pick<Code, 'tree' | 'scope'>,
  { list, pipeline, command }: Holder,
  check?: Command,
): Demand | undefined {
  const { tree, scope } = code;
  if (command === check) return 'success';
  if (command.kind === 'function' || command !== lastCommand(pipeline)) return undefined;
  if (list.role === 'condition') return 'choice';
  const index = indexIn(list, pipeline);
  const { operator } = pipeline;
  const next = list.pipelines[index + 1];
  if (list.role === 'substitution' || operator === '&') return undefined;
  if (fateOf(tree, list, index, scope) === 'swallowed') return 'choice';
  if (operator === '&&' && isCallOf(tree.text, next, ['break', 'continue', 'return', 'exit', 'false'])) return 'choice';
  if (operator !== '&&' && operator !== '||' && next && readsPreviousStatus(tree.text, next)) return 'choice';
  const holder = holderOf(list);
  const outer = holder ? demandAt(code, holder, check) : 'success';
  // That a chain must fail says nothing of any one link.
  if (outer === 'failure' && list.pipelines.length > 1) return 'choice';
  if (!pipeline.negated || outer === undefined || outer === 'choice') return outer;
  return outer === 'success' ? 'failure' : 'success';
}

export function placeOf(call: Call): Holder | undefined {
  const pipeline = pipelineAt(call.list, call.start);
  const command = pipeline?.commands[stageOf(pipeline, call)];
  return pipeline && command && { list: call.list, pipeline, command };
}

export function stageOf({ commands }: Pipeline, command: Command): number {
  return lastStarted(commands, command.start);
}

/** Whether anything may take what the command prints: a pipe, a file, a substitution or a function's caller. */
export function isOutputTaken(text: string, place: Holder | undefined, check?: Command): boolean {
  return someLevel(
    place,
    ({ list, pipeline, command }) =>
      list.role === 'substitution' ||
      command !== lastCommand(pipeline) ||
      redirects(text, command, /^[1&]?>(?!>?\s*\/dev\/null$|&[234]$)/),
    check,
  );
}

/** Whether anything may feed the command: a pipe, a redirection or a function's caller. */
export function isInputGiven(text: string, place: Holder | undefined): boolean {
  return someLevel(
    place,
    ({ list, pipeline, command }) =>
      command !== pipeline.commands[0] || redirects(text, command, /^0?</) || isFedSubstitution(text, list),
  );
}

function isFedSubstitution(text: string, { role, start }: List): boolean {
  return role === 'substitution' && text[start - 2] === '>';
}

function someLevel(place: Holder | undefined, test: (level: Holder) => boolean, end?: Command): boolean {
  for (let level = place; level && level.command !== end; level = holderOf(level.list))
    if (level.command.kind === 'function' || test(level)) return true;
  return false;
}

function redirects(text: string, command: Command, how: RegExp): boolean {
  return command.kind !== 'function' && command.redirects.some((each) => how.test(textOf(text, each)));
}
