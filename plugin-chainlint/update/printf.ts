/** Reads and changes an expectation that `printf` prints. */
import type { ByteString } from '../../runner/text/bytes.js';
import type { Call } from '../syntax/tree.js';
import { type Cell, type Field, fieldOf, isUnchanged, type Item } from './cells.js';
import { type Printer, type Replacement, replacing, textOfItems } from './printer.js';
import { escapeFormat, listChange, printfChanges, spellWord, wordField } from './words.js';

const ESCAPED: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '\\': '\\',
};
/** Matches one escape, one conversion or one other byte of a format. */
const FORMAT_TOKEN = /\\(?:[0-7]{1,3}|[^\0])|%[-+ #\d.]*[a-zA-Z%]|[^]/g;

/** What one cell of the format printed in one pass over the format. */
interface Printed {
  readonly pass: number;
  readonly inFormat: Cell;
  /** The argument of a `%s`. */
  readonly argument: Field | undefined;
}

export function printfPrinter(code: ByteString, call: Call): Printer | undefined {
  const words = call.words.slice(1).map((word) => wordField(code, word));
  const first = textOfItems(words[0]?.cells ?? [], '\0');
  if (first.startsWith('-') && first !== '--') return undefined;
  const [written, ...args] = words.slice(first === '--' ? 1 : 0);
  if (!written) return undefined;
  const { format, conversions } = readFormat(written);

  const printed = new Map<Cell, Printed>();
  const unused = args.toReversed();
  for (let pass = 0; pass === 0 || (unused.length > 0 && conversions.size > 0); pass++)
    for (const inFormat of format.cells) {
      const conversion = conversions.get(inFormat);
      const taken = conversion ? unused.pop() : undefined;
      // The result of any other conversion, such as `%5d`, counts as an expansion.
      const cells = conversion === '%s' ? (taken?.cells ?? []) : [pass === 0 ? inFormat : { ...inFormat }];
      for (const cell of cells)
        printed.set(cell, { pass, inFormat, argument: conversion === '%s' ? taken : undefined });
    }

  /** Changes the words that differ, and keeps their number. */
  function inPlace(items: readonly Item[]): Replacement[] | undefined {
    const byArgument = new Map(args.map((argument): [Field, Item[]] => [argument, []]));
    const inFormat: Item[] = [];
    for (const item of items) {
      const origin = item.anchor && printed.get(item.anchor);
      if (origin?.argument) byArgument.get(origin.argument)?.push(item);
      if (origin && origin.pass > 0) continue;
      if (!origin?.argument) inFormat.push(item);
      else if (inFormat.at(-1)?.cell !== origin.inFormat)
        inFormat.push({ value: undefined, cell: origin.inFormat, anchor: origin.inFormat });
    }
    const changes = [[format, inFormat] as const, ...byArgument]
      .filter(([field, own]) => !isUnchanged(own, field.cells))
      .filter(([field]) => field === format || field.cells.every((cell) => printed.has(cell)))
      .map(([field, own]) =>
        replacing(field, spellWord(code, field, own, field === format ? escapeFormat : undefined)),
      );
    return changes.includes(undefined) ? undefined : changes.flatMap((change) => change ?? []);
  }

  /** For a format such as `%s\n`, gives the command one argument for each record. */
  function asList(items: readonly Item[]): Replacement[] | undefined {
    const [conversion, separator, more] = format.cells;
    if (!conversion || conversions.get(conversion) !== '%s' || separator?.value === undefined || more) return undefined;
    return listChange(code, args, splitRecords(items, separator.value));
  }

  return {
    cells: [...printed.keys()],
    changes: (items) => [asList(items), inPlace(items), ...printfChanges(code, call, items)],
  };
}

/** Splits items at each separator. The items must end with a separator: anything after the last one is dropped. */
export function splitRecords(items: readonly Item[], separator: string): Item[][] {
  const records: Item[][] = [[]];
  for (const item of items)
    if (item.value === separator) records.push([]);
    else records.at(-1)?.push(item);
  return records.slice(0, -1);
}

/** Returns a format with one cell for each escape and each conversion, and the text of those conversions. */
function readFormat(word: Field): { format: Field; conversions: Map<Cell, string> } {
  const cells: Cell[] = [];
  const conversions = new Map<Cell, string>();
  for (const { 0: token, index } of textOfItems(word.cells, '\0').matchAll(FORMAT_TOKEN)) {
    const [first, last] = [word.cells[index], word.cells[index + token.length - 1]];
    if (!first || !last) continue;
    const cell = { ...first, end: last.end, value: token.length === 1 ? first.value : valueOfToken(token) };
    if (token.length > 1 && token.startsWith('%') && token !== '%%') conversions.set(cell, token);
    cells.push(cell);
  }
  return { format: fieldOf(word, cells), conversions };
}

function valueOfToken(token: string): string | undefined {
  if (token.startsWith('%')) return token === '%%' ? '%' : undefined;
  return /^\\[0-7]/.test(token) ? String.fromCharCode(parseInt(token.slice(1), 8) & 0xff) : ESCAPED[token.charAt(1)];
}
