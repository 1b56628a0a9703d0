/** Navigates chains. A chain is a sequence of pipelines that are joined by `&&` and `||`. */
import { keyedFact } from '../../script/facts.js';
import { lastCommand, nameOf } from '../../syntax/queries.js';
import type { Call, Command, List, Pipeline, Tree } from '../../syntax/tree.js';

/** Returns whether a pipeline is followed by `&&` or `||`. */
export function isJoined(pipeline: Pipeline | undefined): boolean {
  return pipeline?.operator === '&&' || pipeline?.operator === '||';
}

/** Returns the part of a chain that ends with the given pipeline. */
export function chainUpTo({ list: { pipelines }, index }: Pipeline): Pipeline[] {
  let first = index;
  while (isJoined(pipelines[first - 1])) first--;
  return pipelines.slice(first, index + 1);
}

/** Returns the part of a chain that starts with the given pipeline. */
export function chainFrom({ list: { pipelines }, index }: Pipeline): Pipeline[] {
  let last = index;
  while (isJoined(pipelines[last])) last++;
  return pipelines.slice(index, last + 1);
}

/** Returns the chain that gives a list its status. */
export function lastChain({ pipelines }: List): Pipeline[] {
  const last = pipelines.at(-1);
  return last ? chainUpTo(last) : [];
}

/** Returns whether a pipeline is a single call of one of `names`. */
export function isCallOf(text: string, pipeline: Pipeline | undefined, names: readonly string[]): boolean {
  return pipeline?.commands.length === 1 && names.includes(nameOf(text, pipeline.commands[0]));
}

/** Returns the calls that can make a command fail: the call itself, or those of a single `&&` chain in `( )` or `{ }`. */
export function decidingCalls(command: Command): Call[] {
  if (command.kind === 'call') return [command];
  const pipelines = command.kind === 'group' || command.kind === 'subshell' ? (command.lists[0]?.pipelines ?? []) : [];
  const isChain = pipelines.every(
    ({ operator }, at) => operator === '&&' || (at === pipelines.length - 1 && operator !== '&'),
  );
  return isChain ? pipelines.flatMap((each) => (each.negated ? [] : decidingCalls(lastCommand(each)))) : [];
}

export function nextOf({ list, index }: Pipeline): Pipeline | undefined {
  return list.pipelines[index + 1];
}

export function previousOf({ list, index }: Pipeline): Pipeline | undefined {
  return index > 0 ? list.pipelines[index - 1] : undefined;
}

/** Returns the last pipeline of the chain that contains `pipeline`. */
export function endOfChain(tree: Tree, pipeline: Pipeline): Pipeline {
  return isJoined(pipeline) ? (chainEnds(tree, pipeline.list)[pipeline.index] ?? pipeline) : pipeline;
}

const chainEnds = keyedFact((_: Tree, { pipelines }: List): readonly Pipeline[] => {
  const ends: Pipeline[] = [];
  for (const each of pipelines.toReversed()) ends.push((isJoined(each) ? ends.at(-1) : undefined) ?? each);
  return ends.reverse();
});

/** Returns whether the chain that contains `pipeline` ends in `&`. */
export function isInBackground(tree: Tree, pipeline: Pipeline): boolean {
  return endOfChain(tree, pipeline).operator === '&';
}

/** Returns the reserved words before a pipeline's first command: `!`, `time` or `coproc`. */
export function prefixOf(text: string, { start, commands }: Pipeline): string {
  return text.slice(start, commands[0].start).trim();
}

/** The tree does not record which terminator ends an arm of a `case`. */
const FALL_THROUGH = /;?(?:\s|#.*)*;;?&/y;

/** Returns whether `last` ends an arm of a `case` with `;&` or `;;&`, so that another arm may run after it. */
export function fallsThrough(text: string, last: Pipeline): boolean {
  FALL_THROUGH.lastIndex = last.operatorAt;
  return FALL_THROUGH.test(text);
}
