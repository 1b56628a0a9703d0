/**
 * Matches the cells of an expectation (see cells.ts) with the content that they produced, and computes the new cells.
 */
import type { CommonText } from '../../runner/language/expectations.js';
import type { Cell, Item } from './cells.js';

const DISTINCTIVE_LENGTH = 7;

/**
 * One byte or one expansion of an expectation's code, and the text that it produced at an offset of the expected file.
 */
export interface Produced {
  readonly cell: Cell;
  readonly at: number;
  readonly text: string;
}

/** Old cells, and the part of the actual output that replaces them. Either may be empty. */
interface Gap {
  readonly removed: readonly Produced[];
  readonly start: number;
  readonly end: number;
  readonly anchor: Cell | undefined;
}

/** Returns what each cell produced, or undefined if the cells cannot have produced `content`. */
export function matchCells(cells: readonly Cell[], content: string): Produced[] | undefined {
  const produced: Produced[] = [];
  let at = 0;
  for (const [index, cell] of cells.entries()) {
    const end = cell.value === undefined ? endOfExpansion(cells, index, content, at) : at + 1;
    const text = content.slice(at, end);
    if (end < at || text !== (cell.value ?? text)) return undefined;
    produced.push({ cell, at, text });
    at = end;
  }
  return at === content.length ? produced : undefined;
}

/**
 * Returns the offset in the content at which the value of an expansion ends. An expansion ends where the literal text
 * after it first occurs. The last literal text ends the content.
 */
function endOfExpansion(cells: readonly Cell[], index: number, content: string, from: number): number {
  let literal = '';
  for (let next = index + 1; next < cells.length; next++) {
    const value = cells[next]?.value;
    if (value === undefined) return content.indexOf(literal, from);
    literal += value;
  }
  return content.length - literal.length;
}

/** Returns the items that produce `actual`, or else the expansion that would have to be replaced by literal text. */
export function itemsFor(
  produced: readonly Produced[],
  actual: string,
  common: readonly CommonText[],
  isSameCommand: (a: Cell, b: Cell) => boolean,
): Item[] | { readonly replaced: Cell } {
  const steps = keptAndGaps(produced, actual, common);
  const gaps = steps.filter((step) => 'removed' in step);
  const expected = produced.map(({ text }) => text).join('');
  const isExpansion = ({ cell, text }: Produced): boolean => cell.value === undefined && text !== '';
  /** The expansions in the new text, by their offset in the actual output. */
  const placed = new Map<number, Produced>();
  const isTaken = new Uint8Array(actual.length);
  const place = (expansion: Produced, gap: Gap): boolean => {
    const { text, at: old } = expansion;
    const wasJoined = (offset: number): boolean => gap.removed.includes(expansion) && splitsWord(expected, offset);
    for (let at = actual.indexOf(text, gap.start); at >= 0 && at + text.length <= gap.end;) {
      const end = at + text.length;
      const isWhole =
        (!splitsWord(actual, at) || wasJoined(old)) && (!splitsWord(actual, end) || wasJoined(old + text.length));
      if (isWhole && !isTaken.subarray(at, end).includes(1)) {
        placed.set(at, expansion);
        isTaken.fill(1, at, end);
        return true;
      }
      at = actual.indexOf(text, at + 1);
    }
    return false;
  };

  const missing = gaps.flatMap((gap) =>
    gap.removed.filter((each) => isExpansion(each) && !place(each, gap)).map((expansion) => ({ expansion, gap })),
  );
  const addsLines = gaps.some(({ start, end }) => actual.slice(start, end).includes('\n'));
  for (const { expansion, gap } of missing) {
    // If text takes its place, here or on a new line, the expansion has a different value now.
    const isOnlyDeleted = !addsLines && actual.slice(gap.start, gap.end).trim() === '';
    if (!gaps.some((other) => place(expansion, other)) && !isOnlyDeleted) return { replaced: expansion.cell };
  }
  const distinctive = produced.filter((each) => isExpansion(each) && isDistinctive(each.text));
  for (const gap of gaps) {
    const isInOwnCommand = ({ cell }: Produced): boolean => gap.anchor !== undefined && isSameCommand(cell, gap.anchor);
    for (const expansion of [...distinctive.filter(isInOwnCommand), ...distinctive]) while (place(expansion, gap));
  }

  return steps.flatMap((step): Item | Item[] => {
    if (!('removed' in step)) return { value: step.value, cell: step, anchor: step };
    const { removed, start, end, anchor } = step;
    // An expansion that is empty on this machine stays, unless its line is deleted.
    const deletesLine = start === end && removed.some(({ text }) => text === '\n');
    const items: Item[] = removed
      .filter(({ text }) => text === '' && !deletesLine)
      .map(({ cell }) => ({ value: undefined, cell, anchor: cell }));
    for (let at = start; at < end; at += placed.get(at)?.text.length ?? 1) {
      const cell = placed.get(at)?.cell;
      items.push({ value: cell ? undefined : actual.charAt(at), cell, anchor });
    }
    return items;
  });
}

/** Returns, in order, the cells whose text is still in the actual output, and the gaps between them. */
function keptAndGaps(produced: readonly Produced[], actual: string, common: readonly CommonText[]): (Cell | Gap)[] {
  const steps: (Cell | Gap)[] = [];
  let removed: Produced[] = [];
  let previous: Cell | undefined;
  let start = 0;
  const addGap = (end: number, next: Cell | undefined): void => {
    const neighbour = previous?.value === '\n' ? (next ?? previous) : (previous ?? next);
    if (removed.length > 0 || end > start) steps.push({ removed, start, end, anchor: removed[0]?.cell ?? neighbour });
    removed = [];
  };
  let index = 0;
  for (const each of produced) {
    const end = each.at + each.text.length;
    let run = common[index];
    while (run && run.expected + run.length < end) run = common[++index];
    if (!run || run.expected > each.at) {
      removed.push(each);
      continue;
    }
    const at = run.actual + each.at - run.expected;
    addGap(at, each.cell);
    steps.push((previous = each.cell));
    start = at + each.text.length;
  }
  addGap(actual.length, undefined);
  return steps;
}

/** Returns whether a value is a path or one long word, such as a hash. Its expansion is also used in text that is added. */
function isDistinctive(value: string): boolean {
  return value.length >= DISTINCTIVE_LENGTH && /^\/.*$|^\S+$/.test(value);
}

function splitsWord(text: string, at: number): boolean {
  return at > 0 && /^\w\w$/.test(text.slice(at - 1, at + 1));
}
