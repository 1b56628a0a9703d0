/** Recognises the commands that print literal text. */
import { isUtf8 } from 'node:buffer';
import type { ByteString } from '../../runner/text/bytes.js';
import { inputRedirect } from '../analysis/files/redirects.js';
import { nameOf, textOf } from '../syntax/queries.js';
import type { Call, Command } from '../syntax/tree.js';
import { type Cell, type Escape, fieldOf, type Fragment, type Item, splitLines } from './cells.js';
import { heredocPrinter } from './heredoc.js';
import { type Printer, type Replacement, replacing, textOfItems } from './printer.js';
import { printfPrinter } from './printf.js';
import { commandChange, escapeWord, listChange, fallbackChanges, spellWord, wordField } from './words.js';

const PRINTERS = new Map<string, (code: ByteString, call: Call) => Printer | undefined>([
  ['echo', echoPrinter],
  ['printf', printfPrinter],
  ['test_write_lines', linesPrinter],
  ['', emptyPrinter],
  [':', emptyPrinter],
  ['true', emptyPrinter],
]);

/** Returns the text that a command prints from its arguments, or undefined if it is not such a command. */
export function argumentPrinter(code: ByteString, command: Command): Printer | undefined {
  return command.kind === 'call' ? PRINTERS.get(nameOf(code, command))?.(code, command) : undefined;
}

/** Returns the text of the here-doc that is a command's standard input, if there is one. */
export function inputPrinter(code: ByteString, command: Command): Printer | undefined {
  const heredoc = command.kind === 'function' ? undefined : inputRedirect(code, command.redirects)?.heredoc;
  return heredoc?.closed ? heredocPrinter(code, heredoc) : undefined;
}

function emptyPrinter(code: ByteString, call: Call): Printer | undefined {
  if (call.words.length > 1 || call.assignments.length > 0) return undefined;
  const asEcho = (items: readonly Item[]): Replacement[] | undefined =>
    isText(items) && splitLines(items).length === 1
      ? commandChange(call, 'echo', spellWord(code, fieldOf(call, []), items.slice(0, -1)))
      : undefined;
  return { cells: [], changes: (items) => [asEcho(items), ...fallbackChanges(code, call, items)] };
}

function linesPrinter(code: ByteString, call: Call): Printer {
  const fields = call.words.slice(1).map((word) => wordField(code, word));
  return {
    cells: fields.length > 0 ? fields.flatMap(({ cells, end }) => [...cells, newlineAt(end)]) : [newlineAt(call.end)],
    changes: (items) => [
      isText(items)
        ? listChange(
            code,
            fields,
            splitLines(items).map((line) => line.slice(0, -1)),
          )
        : undefined,
      ...fallbackChanges(code, call, items),
    ],
  };
}

function echoPrinter(code: ByteString, call: Call): Printer | undefined {
  const option = call.words[1] && textOf(code, call.words[1]);
  const endsLine = option !== '-n';
  const words = call.words.slice(endsLine ? 1 : 2).map((word) => wordField(code, word));
  // Shells disagree about any other option.
  if (/^-[neE]+$/.test(textOfItems(words[0]?.cells ?? [], '\0'))) return undefined;
  const cells = withUnknownEscapes(
    words.flatMap(({ cells, end }, index): readonly Cell[] => {
      const next = words[index + 1];
      return next ? [...cells, { start: end, end: next.start, value: ' ', quoting: 'none' }] : cells;
    }),
  );
  const end = call.words.at(-1)?.end ?? call.end;
  const field = fieldOf({ start: words[0]?.start ?? end, end }, cells);
  const escapeWords: Escape = (text, quoting) =>
    quoting === 'none' && escapeWord(text.replaceAll(' ', ''), quoting) !== undefined
      ? text
      : escapeWord(text, quoting);

  function spellLine(text: readonly Item[], escape: Escape): Fragment[] | undefined {
    const spelt = spellWord(code, field, text, escape);
    return spelt && [words.length > 0 ? '' : ' ', ...spelt];
  }

  function changes(items: readonly Item[]): ReturnType<Printer['changes']> {
    const text = endsLine ? items.slice(0, -1) : items;
    const hasNewline = (some: readonly Pick<Item, 'value'>[]): boolean => some.some(({ value }) => value === '\n');
    const staysEcho = isText(items) && (!hasNewline(text) || hasNewline(cells));
    const spellings = (staysEcho ? [escapeWords, escapeWord] : []).map((escape) => spellLine(text, escape));
    return [...spellings.map((spelt) => replacing(field, spelt)), ...fallbackChanges(code, call, items)];
  }
  function withLine(line: readonly Item[]): Fragment[] | undefined {
    const spelt = isText(line) && spellLine(line.slice(0, -1), escapeWords);
    return spelt ? [{ start: call.start, end: field.start }, ...spelt, { start: field.end, end: call.end }] : undefined;
  }
  if (!endsLine) return { cells, changes };
  const isOneLine = cells.every(({ value }) => value !== '\n');
  return { cells: [...cells, newlineAt(end)], changes, withLine: isOneLine ? withLine : undefined };
}

/** Turns each backslash and the byte after it into an expansion, because some shells' `echo` reads them as an escape. */
function withUnknownEscapes(cells: readonly Cell[]): Cell[] {
  const result: Cell[] = [];
  let isEscaped = false;
  for (const cell of cells) {
    const backslash: Cell | undefined = isEscaped ? result.at(-1) : undefined;
    isEscaped = !backslash && cell.value === '\\';
    if (backslash?.quoting === cell.quoting) result[result.length - 1] = { ...backslash, end: cell.end };
    else result.push(isEscaped ? { ...cell, value: undefined } : cell);
  }
  return result;
}

function newlineAt(at: number): Cell {
  return { start: at, end: at, value: '\n', quoting: 'none' };
}

function isText(items: readonly Item[]): boolean {
  return isUtf8(Buffer.from(textOfItems(items, ' '), 'latin1'));
}
