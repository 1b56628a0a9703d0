/** Repeats the commands of a loop that writes an expectation, once for each iteration. */
import type { List } from '../syntax/tree.js';
import type { Part, PrintingCommand } from './rewrite.js';

const MAX_ITERATIONS = 1000;

/** Returns the body of the innermost loop that contains a list. */
export function loopAround(list: List | undefined): List | undefined {
  return !list || list.role === 'loop' ? list : loopAround(list.parent);
}

/** Marks parts as the output of a loop's body. Those of a loop inside that loop count as computed. */
export function inLoop(parts: readonly Part[], loop: List): Part[] {
  return parts.map((part) => (part === 'computed' || part.loop ? 'computed' : { ...part, loop }));
}

/**
 * Returns the parts with those of a loop repeated. The number of iterations is derived from the number of lines in the
 * content. Undefined unless there is exactly one loop, and all parts are literal.
 */
export function unrolledLoop(parts: readonly Part[], content: string | undefined): PrintingCommand[] | undefined {
  const commands = parts.filter((part) => part !== 'computed');
  const repeated = commands.filter(({ loop }) => loop);
  if (commands.length < parts.length || new Set(repeated.map(({ loop }) => loop)).size !== 1) return undefined;
  if (content === undefined) return commands;
  const linesOf = (some: readonly PrintingCommand[]): number =>
    some.flatMap(({ printer }) => printer.cells).filter(({ value }) => value === '\n').length;
  const count = 1 + (content.split('\n').length - 1 - linesOf(commands)) / linesOf(repeated);
  if (!Number.isInteger(count) || count < 1 || count > MAX_ITERATIONS) return undefined;
  // Each iteration needs cells of its own, because they are told apart by identity.
  const iteration = (): PrintingCommand[] =>
    repeated.map((each) => ({ ...each, printer: each.read(each.code.tree.text, each.command) ?? each.printer }));
  const start = commands.findIndex(({ loop }) => loop);
  return commands.toSpliced(start, repeated.length, ...Array.from({ length: count }, iteration).flat());
}
