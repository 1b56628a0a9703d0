/** Writes changed text as the arguments of a command. */
import { isUtf8 } from 'node:buffer';
import type { ByteString } from '../../runner/text/bytes.js';
import { indentationAt } from '../lint/fix/layout.js';
import { decodeWord } from '../script/decode.js';
import type { Call, Span, Word } from '../syntax/tree.js';
import {
  cellsOf,
  type Escape,
  type Field,
  fieldOf,
  type Fragment,
  type Item,
  spellField,
  splitLines,
} from './cells.js';
import { CONTROL_CHARACTER, NOT_A_BYTE, type Replacement, replacing, textOfItems } from './printer.js';

/** If there are more lines than this, each argument is written on its own line. */
const LINES_IN_A_ROW = 3;
const FORMAT_ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\\\',
  '%': '%%',
  '\n': '\\n',
  '\t': '\\t',
  '\r': '\\r',
};

/** Escapes text for one word. It refuses text that would need other quotes, or that is not printable. */
export const escapeWord: Escape = (text, quoting) => {
  if (CONTROL_CHARACTER.test(text) || text.includes('\x1b')) return undefined;
  if (quoting === 'double') return text.replace(/["$`]|\\(?=["$`\\\n]|$)/g, '\\$&');
  if (quoting === 'single') return text.includes("'") ? undefined : text;
  return /^[\w@%+=:,./-]*$/.test(text) ? text : undefined;
};

/** Escapes text for the format of `printf`, which can hold any byte. */
export const escapeFormat: Escape = (text, quoting) => {
  const special = isUtf8(Buffer.from(text, 'latin1')) ? /[\0-\x1f\x7f\\%]/g : /[\0-\x1f\x7f-\xff\\%]/g;
  const escaped = text.replace(special, (byte, at: number) => {
    if (byte === '\0' && !/\d/.test(text.charAt(at + 1))) return '\\0';
    return FORMAT_ESCAPES[byte] ?? `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  });
  return escapeWord(escaped, quoting);
};

export function wordField(code: ByteString, word: Word): Field {
  return fieldOf(word, cellsOf(decodeWord(code, word)));
}

/** Returns the code for a word, with the quotes that it has if the new text allows that, or else in double quotes. */
export function spellWord(
  code: string,
  field: Field,
  items: readonly Item[],
  escape = escapeWord,
): Fragment[] | undefined {
  const movesExpansion = items.some(
    ({ value, cell, anchor }) => value === undefined && cell?.quoting !== anchor?.quoting,
  );
  const inPlace = movesExpansion ? undefined : spellField(code, field, items, escape);
  return inPlace ?? spellField(code, field, items, escape, 'double');
}

/** Returns the change that gives a command one argument for each record, in the style of the arguments that it has. */
export function listChange(
  code: string,
  fields: readonly Field[],
  records: readonly Item[][],
): Replacement[] | undefined {
  const [first, last] = [fields[0], fields.at(-1)];
  if (!first || !last) return undefined;
  const gapBefore = (index: number): Fragment => {
    const [before, field] = [fields[index - 1], fields[index]];
    return before && field ? { start: before.end, end: field.start } : ' ';
  };
  const fragments: Fragment[] = [];
  let index = 0;
  for (const [number, record] of records.entries()) {
    const anchor = record[0]?.anchor;
    const own = fields.findIndex(({ indexes }) => anchor && indexes.has(anchor));
    if (own >= 0) index = own;
    const word = spellWord(code, fields[index] ?? first, record);
    if (!word) return undefined;
    fragments.push(number > 0 ? gapBefore(Math.max(1, index)) : '', ...word);
  }
  return replacing({ start: first.start, end: last.end }, fragments);
}

/** Returns the change that gives a command another name and other arguments, and keeps its redirections. */
export function commandChange(
  call: Call,
  newName: string,
  words: readonly Fragment[] | undefined,
): Replacement[] | undefined {
  const [name, firstArgument] = call.words;
  if (!words) return undefined;
  if (!name) return replacing({ start: call.start, end: call.start }, [`${newName} `, ...words, ' ']);
  const rest: Span = { start: firstArgument?.start ?? name.end, end: call.words.at(-1)?.end ?? name.end };
  return [
    { start: name.start, end: name.end, fragments: [newName] },
    { ...rest, fragments: firstArgument ? words : [' ', ...words] },
  ];
}

/**
 * Returns the changes that replace a whole command: with `:` if it is to print nothing, with a `printf` that has an
 * argument for each line, and with one that has the text in its format.
 */
export function fallbackChanges(code: string, call: Call, items: readonly Item[]): (Replacement[] | undefined)[] {
  const nothing = fieldOf(call, []);
  const allWords = { start: call.words[0]?.start ?? call.start, end: call.words.at(-1)?.end ?? call.start };
  const withArguments = (words: readonly Fragment[]): Replacement[] | undefined => commandChange(call, 'printf', words);
  const lines = splitLines(items).map((line) => spellWord(code, nothing, line.slice(0, -1)));
  const gap = lines.length > LINES_IN_A_ROW ? ` \\\n${indentationAt(code, call.start) ?? ''}\t` : ' ';
  const hasLines = items.at(-1)?.value === '\n' && !lines.includes(undefined);
  const isText = isUtf8(Buffer.from(textOfItems(items, ''), 'latin1'));
  // An expansion must not become a part of the format, where its value could contain a `%`.
  const expansions = items.filter(({ value }) => value === undefined);
  const format = textOfItems(items, NOT_A_BYTE)
    .split(NOT_A_BYTE)
    .map((text) => escapeFormat(text, 'double'));
  return [
    items.length === 0 ? replacing(allWords, [':']) : undefined,
    hasLines && isText ? withArguments(['"%s\\n"', ...lines.flatMap((line) => [gap, ...(line ?? [])])]) : undefined,
    withArguments([
      `${items[0]?.value === '-' ? '-- ' : ''}"${format.join('%s')}"`,
      ...expansions.flatMap((item) => [' ', ...(spellWord(code, nothing, [item]) ?? [])]),
    ]),
  ];
}
