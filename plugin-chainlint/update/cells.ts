/** Describes printed text byte by byte, with the code that each byte comes from, and turns changed text back into code. */
import { type Decoded, HOLE, type Quoting } from '../script/decoded.js';
import { textOf } from '../syntax/queries.js';
import type { Span } from '../syntax/tree.js';

/** One byte of text, or one expansion. The span is the code that produces it. */
export interface Cell extends Span {
  /** The byte. Undefined for an expansion. */
  readonly value: string | undefined;
  readonly quoting: Quoting;
}

/** One byte or one expansion of the new text. */
export interface Item {
  readonly value: string | undefined;
  /** The old cell that it repeats. An expansion always has one. */
  readonly cell?: Cell | undefined;
  /** The old cell whose position and quoting it takes. For a cell that stays where it is, that is the cell itself. */
  readonly anchor: Cell | undefined;
}

/** A piece of new code: text, or a span of the old code to copy. */
export type Fragment = string | Span;

/** The cells of a word, of several words or of a here-doc. The span includes any outer quotes. */
export interface Field extends Span {
  readonly cells: readonly Cell[];
  readonly indexes: ReadonlyMap<Cell, number>;
}

/** Returns the code for text inside the given quotes, or undefined if it cannot be written there. */
export type Escape = (text: string, quoting: Quoting) => string | undefined;

const OPENING: Partial<Record<Quoting, string>> = { single: "'", double: '"', ansi: "$'" };
const CLOSING: Partial<Record<Quoting, string>> = { single: "'", double: '"', ansi: "'" };

export function cellsOf({ text, pieces }: Decoded): Cell[] {
  return pieces.flatMap(({ kind, at, start, end, quoting }, index): Cell[] => {
    const bytes = text.slice(at, pieces[index + 1]?.at);
    if (kind !== 'text') return [{ start, end, quoting, value: bytes.length === 1 ? known(bytes) : undefined }];
    return [...bytes].map((byte, into) => ({
      start: start + into,
      end: start + into + 1,
      quoting,
      value: known(byte),
    }));
  });
}

function known(byte: string): string | undefined {
  return byte === HOLE ? undefined : byte;
}

export function fieldOf({ start, end }: Span, cells: readonly Cell[]): Field {
  return { start, end, cells, indexes: new Map(cells.map((cell, index) => [cell, index])) };
}

export function unchanged(cells: readonly Cell[]): Item[] {
  return cells.map((cell) => ({ value: cell.value, cell, anchor: cell }));
}

export function isUnchanged(items: readonly Item[], cells: readonly Cell[]): boolean {
  return items.length === cells.length && items.every(({ cell }, index) => cell === cells[index]);
}

/** Splits items after each newline. */
export function splitLines(items: readonly Item[]): Item[][] {
  const lines: Item[][] = [];
  items.forEach((item, index) => {
    if (index === 0 || items[index - 1]?.value === '\n') lines.push([]);
    lines.at(-1)?.push(item);
  });
  return lines;
}

/**
 * Returns the code for a whole field. Unchanged cells keep their spelling, and new text takes the quotes of the text
 * that it replaces. With `forced`, everything is written anew inside those quotes.
 */
export function spellField(
  code: string,
  field: Field,
  items: readonly Item[],
  escape: Escape,
  forced?: Quoting,
): Fragment[] | undefined {
  const [firstItem, lastItem] = [items[0], items.at(-1)];
  if (!firstItem || !lastItem) return ['""'];
  const inside = spellItems(code, field, items, escape, forced);
  const [opening, closing] = [forced ?? quotingOf(field, firstItem), forced ?? quotingOf(field, lastItem)];
  const [first, last] = [field.cells[0], field.cells.at(-1)];
  return (
    inside && [
      first?.quoting === opening ? { start: field.start, end: first.start } : (OPENING[opening] ?? ''),
      ...inside,
      last?.quoting === closing ? { start: last.end, end: field.end } : (CLOSING[closing] ?? ''),
    ]
  );
}

/** Does the same as `spellField`, but leaves out the quotes at both ends. */
export function spellItems(
  code: string,
  field: Field,
  items: readonly Item[],
  escape: Escape,
  forced?: Quoting,
): Fragment[] | undefined {
  const indexOf = (item: Item | undefined): number =>
    (!forced && item?.cell && item.cell === item.anchor ? field.indexes.get(item.cell) : undefined) ?? NaN;
  /** Whether an item and the next one were neighbours in the old code too. */
  const staysJoined = (at: number): boolean => indexOf(items[at]) + 1 === indexOf(items[at + 1]);
  const fragments: Fragment[] = [];
  let quoting: Quoting | undefined;
  let pending = '';
  let isSpelt = true;
  const add = (fragment: Fragment): void => {
    const escaped = pending && escape(pending, quoting ?? 'none');
    isSpelt &&= escaped !== undefined;
    fragments.push(escaped ?? '', fragment);
    pending = '';
  };
  items.forEach((item, at) => {
    const { value, cell } = item;
    const wanted = forced ?? quotingOf(field, item);
    const previous = items[at - 1]?.cell;
    if (cell && previous && staysJoined(at - 1)) add({ start: previous.end, end: cell.start });
    else if (quoting && wanted !== quoting) add((CLOSING[quoting] ?? '') + (OPENING[wanted] ?? ''));
    quoting = wanted;
    const isFollowedAsBefore = staysJoined(at) || (at === items.length - 1 && cell === field.cells.at(-1));
    // A `$` or a backslash may be written without an escape, which is only safe before the same byte as now.
    const isCopied = !Number.isNaN(indexOf(item)) && (isFollowedAsBefore || (value !== '$' && value !== '\\'));
    if (value !== undefined) return cell && isCopied ? add(cell) : void (pending += value);
    if (!cell) return;
    const name = /^\$(\w+)$/.exec(textOf(code, cell))?.[1];
    add(name && !staysJoined(at) && /\w/.test(items[at + 1]?.value ?? '') ? `\${${name}}` : cell);
  });
  add('');
  return isSpelt ? fragments : undefined;
}

function quotingOf({ cells, indexes }: Field, { anchor }: Item): Quoting {
  return (anchor && indexes.has(anchor) ? anchor : cells.at(-1))?.quoting ?? 'double';
}

/** Returns the text of fragments whose spans refer to `code`. */
export function joinFragments(code: string, fragments: readonly Fragment[]): string {
  return fragments.map((each) => (typeof each === 'string' ? each : textOf(code, each))).join('');
}
