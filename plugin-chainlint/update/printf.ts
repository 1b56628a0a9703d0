/** Reads and changes an expectation that `printf` prints. */
import type { ByteString } from '../../runner/text/bytes.js';
import type { Call } from '../syntax/tree.js';
import { type Cell, type Field, fieldOf, isUnchanged, type Item } from './cells.js';
import { NOT_A_BYTE, type Printer, type Replacement, replacing, textOfItems } from './printer.js';
import { escapeFormat, listChange, fallbackChanges, spellWord, wordField } from './words.js';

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
  /** The argument of a conversion whose result is known. */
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
      const converted = conversion ? convertedCells(conversion, taken?.cells ?? [], inFormat) : undefined;
      // A result that is not known, such as that of `%x`, counts as an expansion.
      for (const cell of converted ?? [pass === 0 ? inFormat : { ...inFormat }])
        printed.set(cell, { pass, inFormat, argument: converted && taken });
    }

  /** Changes the words that differ, and keeps their number. */
  function inPlace(items: readonly Item[]): Replacement[] | undefined {
    const byArgument = new Map(args.map((argument): [Field, Item[]] => [argument, []]));
    const inFormat: Item[] = [];
    for (const item of items) {
      const origin = item.anchor && printed.get(item.anchor);
      const isPadding = item.cell && printed.has(item.cell) && !origin?.argument?.indexes.has(item.cell);
      if (origin?.argument && !isPadding) byArgument.get(origin.argument)?.push(item);
      if (origin && origin.pass > 0) continue;
      if (!origin?.argument) inFormat.push(item);
      else if (inFormat.at(-1)?.cell !== origin.inFormat)
        inFormat.push({ value: undefined, cell: origin.inFormat, anchor: origin.inFormat });
    }
    const changes = [[format, inFormat] as const, ...byArgument]
      .filter(([field, own]) => !isUnchanged(own, field.cells))
      .filter(([field]) => field === format || field.cells.every((cell) => printed.has(cell)))
      .map(([field, own]) => {
        if (field === format) return replacing(field, spellWord(code, field, own, escapeFormat));
        const staysArgument = own.length > 0 && own.every(({ value, cell }) => cell ?? value !== '\n');
        return replacing(field, staysArgument ? spellWord(code, field, own) : undefined);
      });
    return changes.includes(undefined) ? undefined : changes.flatMap((change) => change ?? []);
  }

  /** Keeps the format, and gives the command as many arguments as it needs to print the items. */
  function asList(items: readonly Item[]): Replacement[] | undefined {
    const isKnown = [...printed.values()].every(({ inFormat, argument }) => argument ?? !conversions.has(inFormat));
    const values = isKnown ? argumentsFor(format, conversions, items) : undefined;
    return values && listChange(code, args, values);
  }

  function changes(items: readonly Item[]): ReturnType<Printer['changes']> {
    // With several conversions, the text can often be divided among the arguments in more than one way.
    const small = conversions.size === 1 ? [asList(items), inPlace(items)] : [inPlace(items), asList(items)];
    return [...small, ...fallbackChanges(code, call, items)];
  }
  return { cells: [...printed.keys()], changes };
}

/** Returns the width that a conversion pads its argument to, and whether the spaces follow the argument. */
function paddingOf(conversion: string): { width: number; follows: boolean } | undefined {
  const [whole, minus, width = '0'] = /^%(-?)([1-9]\d{0,2})?[sd]$/.exec(conversion) ?? [];
  return whole ? { width: Number(width), follows: minus === '-' } : undefined;
}

/** Returns what a conversion prints for an argument, or undefined if that is not known. */
function convertedCells(conversion: string, argument: readonly Cell[], inFormat: Cell): readonly Cell[] | undefined {
  if (conversion === '%s') return argument;
  const padding = paddingOf(conversion);
  // Shells disagree about the width of text that is not ASCII.
  const printedAsItIs = conversion.endsWith('d') ? /^(?:0|-?[1-9]\d{0,8})$/ : /^[ -~]*$/;
  if (!padding || !printedAsItIs.test(textOfItems(argument, '\0'))) return undefined;
  const spaces = Array.from({ length: padding.width - argument.length }, () => ({ ...inFormat, value: ' ' }));
  return padding.follows ? [...argument, ...spaces] : [...spaces, ...argument];
}

/** Returns the arguments for which a format prints the items. Each ends where the format's next text first occurs. */
function argumentsFor(format: Field, conversions: Map<Cell, string>, items: readonly Item[]): Item[][] | undefined {
  const text = textOfItems(items, NOT_A_BYTE);
  const [first = '', ...after] = textOfItems(format.cells, NOT_A_BYTE).split(NOT_A_BYTE);
  const paddings = [...conversions.values()].flatMap((conversion) => paddingOf(conversion) ?? []);
  if (paddings.length === 0 || paddings.length !== after.length) return undefined;
  const values: Item[][] = [];
  for (let at = 0; at < text.length;) {
    if (!text.startsWith(first, at)) return undefined;
    at += first.length;
    for (const [index, { width, follows }] of paddings.entries()) {
      const literal = after[index] ?? '';
      const end = literal === '' ? text.length : text.indexOf(literal, at + width);
      if (end < 0) return undefined;
      const value = items.slice(at, end);
      if (width > 0) while (value.at(follows ? -1 : 0)?.value === ' ') value.splice(follows ? -1 : 0, 1);
      values.push(value);
      at = end + literal.length;
    }
  }
  return values;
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
