/** Decides whether two commands that name the same path are certain to use the same file. */
import { fact, keyedFact } from '../../script/facts.js';
import { commandOwning, nameOf, pipelineOf } from '../../syntax/queries.js';
import { lastStarted } from '../../syntax/search.js';
import type { Call, Command, List, Tree } from '../../syntax/tree.js';
import type { CommandInfo } from '../commands/info.js';
import { commandInfo } from '../commands/table.js';

function callsWhere({ text, calls }: Tree, test: (info: CommandInfo) => boolean): Call[] {
  const passes = (info: CommandInfo | undefined): boolean => info !== undefined && test(info);
  return calls.filter((call) => passes(commandInfo(nameOf(text, call)))).sort((a, b) => a.start - b.start);
}

/** Returns the calls of `cd` and similar commands, in source order. */
export const directoryChanges = fact((tree: Tree): Call[] => callsWhere(tree, changesDirectory));

/**
 * Returns whether a command's purpose is to change the directory. False for `eval` and `.`, which may change anything.
 */
export function changesDirectory({ changes, runs }: CommandInfo): boolean {
  return !runs && changes?.includes('directory') === true;
}

const jumps = fact((tree: Tree): Call[] => callsWhere(tree, ({ leaves }) => leaves !== undefined));

function hasCallBetween(calls: readonly Call[], first: Command, second: Command): boolean {
  return (calls[lastStarted(calls, first.start) + 1]?.start ?? Infinity) < second.start;
}

/** Whether `second` runs, in the same directory, whenever `first` has run and the test goes on. */
export function alwaysFollows(tree: Tree, first: Command, second: Command): boolean {
  const list = commonList(first, second);
  return (
    inSameDirectory(tree, first, second, list) &&
    !hasCallBetween(jumps(tree), first, second) &&
    alwaysRunsIn(tree, list, first) &&
    alwaysRunsIn(tree, list, second)
  );
}

/** Whether `first` has run, in the same directory, whenever `second` runs. */
export function alwaysPrecedes(tree: Tree, first: Command, second: Command): boolean {
  const list = commonList(first, second);
  return inSameDirectory(tree, first, second, list) && alwaysRunsIn(tree, list, first);
}

/** Whether a command runs whenever a list that contains it runs without a failure. */
export function alwaysRunsIn(tree: Tree, outer: List | undefined, command: Command): boolean {
  if (command.parent.kind === 'function') return false;
  const { list, index } = command.parent;
  if (list.pipelines[index - 1]?.operator === '||') return false;
  if (list === outer) return true;
  const owner = list.role === 'group' || list.role === 'subshell' ? commandOwning(list) : undefined;
  return owner !== undefined && !hasAlternative(tree, list) && alwaysRunsIn(tree, outer, owner);
}

const hasAlternative = keyedFact((_tree: Tree, { pipelines }: List): boolean =>
  pipelines.some(({ operator }) => operator === '||'),
);

/**
 * Returns whether the working directory is the same for both commands. It changes at a `cd`, and changes back at the
 * end of a subshell that contains one.
 */
function inSameDirectory(tree: Tree, first: Command, second: Command, common: List | undefined): boolean {
  const changes = directoryChanges(tree);
  const lastChange = changes[lastStarted(changes, first.start)];
  const lists = listsAround(first);
  const left = lists.slice(0, common && lists.indexOf(common));
  const changesBack = left.some(({ role, start }) => role === 'subshell' && start <= (lastChange?.start ?? -1));
  return !changesBack && !hasCallBetween(changes, first, second);
}

/** Returns the lists that contain a command, innermost first. */
function listsAround(command: Command): List[] {
  const lists: List[] = [];
  for (let list: List | undefined = pipelineOf(command).list; list; list = list.parent) lists.push(list);
  return lists;
}

function commonList(first: Command, second: Command): List | undefined {
  const others = listsAround(second);
  return listsAround(first).find((list) => others.includes(list));
}
