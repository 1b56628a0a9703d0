/** The lexer: words and their quotes. */
import { byteAt, bytes } from './bytes.js';
import { Char, Class, classes, is } from './characters.js';
import { type Cursor, NONE } from './cursor.js';
import { readBackquotes, readDollar, readSubstitution } from './expansions.js';
import { skipLines } from './heredocs.js';
import type { Part, Word } from './tree.js';

export function startsWord(cursor: Cursor, code: number): boolean {
  return ((classes[code] ?? 0) & Class.Delimiter) === 0 || startsProcessSubstitution(cursor, code);
}

function startsProcessSubstitution(cursor: Cursor, code: number): boolean {
  return (code === Char.Less || code === Char.Greater) && cursor.peek(1) === Char.OpenParen;
}

function skipPlain(from: number): number {
  const text = bytes;
  let at = from;
  while (((classes[text[at] ?? Char.End] ?? 0) & (Class.Delimiter | Class.Quoting)) === 0) at++;
  return at;
}

export function readWord(cursor: Cursor): Word {
  const start = cursor.at;
  const end = (cursor.at = skipPlain(start));
  const code = bytes[end];
  return code === Char.Space || code === Char.Newline ? { start, end, parts: NONE } : readParts(cursor, start);
}

function readParts(cursor: Cursor, start: number): Word {
  let parts: Part[] | undefined;
  for (; ; cursor.at = skipPlain(cursor.at)) {
    const { at } = cursor;
    const code = bytes[at] ?? Char.End;
    if (code === Char.Space || code === Char.Newline) break;
    let part: Part | undefined;
    if ((classes[code] ?? 0) & Class.Quoting) part = readQuoting(cursor, code, false);
    else if (code === Char.OpenParen && at > start && opensInWord(at)) part = readParentheses(cursor);
    else if (startsProcessSubstitution(cursor, code)) part = readSubstitution(cursor);
    else break;
    if (part && parts) parts.push(part);
    else if (part) parts = [part];
  }
  return { start, end: cursor.at, parts: parts ?? NONE };
}

/**
 * Returns whether the `(` at `at` continues a word, as in `list=(a b)` or `@(a|b)`. `ready?()` defines a function
 * instead.
 */
function opensInWord(at: number): boolean {
  const before = byteAt(at - 1);
  return before === Char.Equals || (is(before, Class.Glob) && byteAt(at + 1) !== Char.CloseParen);
}

/** Reads from `(` to the matching `)`. */
export function readParentheses(cursor: Cursor): Part {
  const start = cursor.at++;
  const isArray = byteAt(start - 1) === Char.Equals;
  const parts: Part[] = [];
  cursor.descend();
  for (;;) {
    const code = isArray ? skipLines(cursor) : cursor.peek();
    if (code === Char.End) cursor.unclosed(start, start + 1, ')');
    else if (code === Char.CloseParen) cursor.at++;
    else {
      if (code === Char.OpenParen) parts.push(readParentheses(cursor));
      else if (startsWord(cursor, code)) for (const part of readWord(cursor).parts) parts.push(part);
      else cursor.at++;
      continue;
    }
    cursor.depth--;
    return { kind: 'parentheses', start, end: cursor.at, parts };
  }
}

/**
 * Reads the part that starts with a quote, a backslash, `$` or a backquote. Returns undefined if the character is only
 * text.
 */
export function readQuoting(cursor: Cursor, code: number, inDouble: boolean): Part | undefined {
  switch (code) {
    case Char.Quote:
      return readSingle(cursor);
    case Char.DoubleQuote:
      return readDouble(cursor, cursor.at);
    case Char.Dollar:
      return readDollar(cursor, inDouble);
    case Char.Backquote:
      return readBackquotes(cursor);
    default: {
      const start = cursor.at++;
      return cursor.peek() === Char.End ? undefined : { kind: 'escape', start, end: ++cursor.at };
    }
  }
}

function readSingle(cursor: Cursor): Part {
  const start = cursor.at;
  const close = cursor.text.indexOf("'", start + 1);
  if (close < 0) cursor.unclosed(start, start + 1, "'");
  cursor.at = close < 0 ? cursor.text.length : close + 1;
  return { kind: 'single', start, end: cursor.at };
}

/** Reads a double-quoted string. `start` is the offset of the quote, or of the `$` in `$"…"`. */
export function readDouble(cursor: Cursor, start: number): Part {
  const opened = ++cursor.at;
  const parts = readExpanding(cursor, Char.DoubleQuote);
  if (bytes[cursor.at] === Char.End) cursor.unclosed(start, opened, '"');
  else cursor.at++;
  return { kind: 'double', start, end: cursor.at, parts };
}

/** Reads the inside of a double-quoted string or of an unquoted here-doc, and stops before `closer`. */
export function readExpanding(cursor: Cursor, closer: Char.DoubleQuote | Char.End): readonly Part[] {
  let parts: Part[] | undefined;
  for (let { at } = cursor; ;) {
    at = skipText(at);
    const code = bytes[at] ?? Char.End;
    if (code === closer || code === Char.End) {
      cursor.at = at;
      return parts ?? NONE;
    }
    if (
      code === Char.Dollar ||
      code === Char.Backquote ||
      (code === Char.Backslash && isEscapable(byteAt(at + 1), closer))
    ) {
      cursor.at = at;
      const part = readQuoting(cursor, code, true);
      if (part && parts) parts.push(part);
      else if (part) parts = [part];
      at = cursor.at;
    } else at++;
  }
}

function skipText(from: number): number {
  const text = bytes;
  const table = classes;
  let at = from;
  while (((table[text[at] ?? Char.End] ?? 0) & Class.Expanding) === 0) at++;
  return at;
}

function isEscapable(code: number, closer: number): boolean {
  return (
    code === Char.Dollar ||
    code === Char.Backquote ||
    code === Char.Backslash ||
    code === Char.Newline ||
    code === closer
  );
}
