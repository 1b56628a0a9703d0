/** The lexer: expansions and substitutions, which start with `$` or a backquote. */
import { byteAt, bytes } from './bytes.js';
import { Char, Class, classes, is } from './characters.js';
import { type Cursor, NONE } from './cursor.js';
import { Keyword } from './keywords.js';
import type { Writable } from './links.js';
import { readList } from './lists.js';
import type { List, Part, Substitution } from './tree.js';
import { readDouble, readQuoting } from './words.js';

export function readDollar(cursor: Cursor, inDouble: boolean): Part | undefined {
  const start = cursor.at;
  const next = cursor.peek(1);
  if (next === Char.OpenParen) return readArithmetic(cursor, start + 1) ?? readSubstitution(cursor);
  if (next === Char.OpenBrace) return readBraces(cursor, inDouble);
  if (next === Char.OpenBracket && !inDouble && skipOldArithmetic(cursor))
    return { kind: 'arithmetic', start, end: cursor.at, parts: NONE };
  cursor.at++;
  if (next === Char.Quote && !inDouble) return readAnsi(cursor, start);
  if (next === Char.DoubleQuote && !inDouble) return readDouble(cursor, start);
  if (is(next, Class.Special)) cursor.at++;
  else if (is(next, Class.Name)) cursor.at = skipName(cursor.at);
  else return undefined;
  return { kind: 'parameter', start, end: cursor.at, parts: NONE };
}

function skipName(from: number): number {
  let at = from;
  while ((classes[bytes[at] ?? Char.End] ?? 0) & Class.Name) at++;
  return at;
}

const OLD_ARITHMETIC = /\$\[(?:[^[\]\n'"`;]|\[[^[\]\n]{0,80}\]){0,400}\]/y;

/**
 * Skips bash's `$[…]`, and returns whether it did. Other shells treat it as text, so it must be closed on the same
 * line.
 */
function skipOldArithmetic(cursor: Cursor): boolean {
  OLD_ARITHMETIC.lastIndex = cursor.at;
  const found = OLD_ARITHMETIC.test(cursor.text);
  if (found) cursor.at = OLD_ARITHMETIC.lastIndex;
  return found;
}

function readAnsi(cursor: Cursor, start: number): Part {
  const close = findUnescaped(cursor.text, start + 2, Char.Quote);
  if (close === cursor.text.length) cursor.unclosed(start, start + 2, "'");
  cursor.at = Math.min(close + 1, cursor.text.length);
  return { kind: 'ansi', start, end: cursor.at };
}

function findUnescaped(text: string, from: number, wanted: Char): number {
  for (let at = from; at < text.length; at++) {
    const code = byteAt(at);
    if (code === wanted) return at;
    if (code === Char.Backslash) at++;
  }
  return text.length;
}

const TAKES_PATTERN = /[\w@*]+(?:\[[\w@*$]*\])?[#%/]/y;

function readBraces(cursor: Cursor, inDouble: boolean): Part {
  const start = cursor.at;
  const parts: Part[] = [];
  cursor.at += 2;
  cursor.descend();
  for (let code = cursor.peek(); code !== Char.CloseBrace && code !== Char.End; code = cursor.peek()) {
    TAKES_PATTERN.lastIndex = start + 2;
    // Inside double quotes, a single quote is special in a pattern, but is plain text in "${x:-it's}".
    if (!is(code, Class.Quoting) || (code === Char.Quote && inDouble && !TAKES_PATTERN.test(cursor.text))) cursor.at++;
    else {
      const part = readQuoting(cursor, code, inDouble);
      if (part) parts.push(part);
    }
  }
  cursor.depth--;
  if (cursor.peek() === Char.End) cursor.unclosed(start, start + 2, '}');
  else cursor.at++;
  return { kind: 'parameter', start, end: cursor.at, parts };
}

/**
 * Reads an arithmetic expression whose `((` is at `open`. Returns undefined if there is none, or if the `((` opens two
 * subshells, as in `((a) | b)`.
 */
export function readArithmetic(cursor: Cursor, open: number): Part | undefined {
  const { text, at: start } = cursor;
  if (byteAt(open + 1) !== Char.OpenParen) return undefined;
  const close = matchingParen(text, open + 1);
  if (close === text.length || byteAt(close + 1) !== Char.CloseParen) return undefined;
  const parts: Part[] = [];
  cursor.at = open + 2;
  cursor.descend();
  while (cursor.at < close) {
    const code = cursor.peek();
    if (code === Char.Dollar || code === Char.Backquote) {
      const part = readQuoting(cursor, code, true);
      if (part) parts.push(part);
    } else cursor.at++;
  }
  cursor.depth--;
  cursor.at = Math.max(cursor.at, close + 2);
  return { kind: 'arithmetic', start, end: cursor.at, parts };
}

function matchingParen(text: string, open: number): number {
  for (let at = open, depth = 0; at < text.length; at++) {
    const code = byteAt(at);
    if (code === Char.OpenParen) depth++;
    else if (code === Char.CloseParen && --depth === 0) return at;
    else if (code === Char.Backslash) at++;
    else if (code === Char.DoubleQuote || code === Char.Quote) at = findUnescaped(text, at + 1, code);
  }
  return text.length;
}

/** Reads `$(…)`, `<(…)` or `>(…)`. */
export function readSubstitution(cursor: Cursor): Part {
  const start = cursor.at;
  cursor.at += 2;
  const list = readSubstitutionList(cursor, Keyword.CloseParen);
  if (cursor.peek() === Char.CloseParen) cursor.at++;
  else cursor.unclosed(start, start + 2, ')');
  return finishSubstitution(cursor, start, list);
}

export function readBackquotes(cursor: Cursor): Part {
  const { text, at: start } = cursor;
  const close = findUnescaped(text, start + 1, Char.Backquote);
  // The shell removes one level of backslashes before it parses this text. Skip such text rather than parse it wrongly.
  const escapes = /\\[\\`"$]/.test(text.slice(start, close));
  const stop = escapes ? start + 1 : close;
  const hidden = byteAt(stop);
  cursor.text = text.slice(0, stop);
  bytes[stop] = Char.End;
  cursor.at++;
  const list = readSubstitutionList(cursor, Keyword.None);
  cursor.text = text;
  bytes[stop] = hidden;
  if (close === text.length) cursor.unclosed(start, start + 1, '`');
  cursor.at = Math.min(close + 1, text.length);
  return finishSubstitution(cursor, start, list);
}

function finishSubstitution(cursor: Cursor, start: number, list: Writable<List>): Substitution {
  const substitution: Substitution = { kind: 'substitution', start, end: cursor.at, list, command: undefined };
  list.owner = substitution;
  cursor.unlinked.push(substitution);
  return substitution;
}

/**
 * Reads the list of a substitution. Its keywords cannot close an enclosing construct, and its newlines do not start the
 * lines of an enclosing here-doc.
 */
function readSubstitutionList(cursor: Cursor, closer: Keyword): Writable<List> {
  const { awaited, pending, inSubstitution } = cursor;
  cursor.awaited = Keyword.None;
  cursor.pending = [];
  cursor.inSubstitution = true;
  const list = readList(cursor, 'substitution', closer);
  cursor.pending.forEach((heredoc) => pending.push(heredoc));
  cursor.awaited = awaited;
  cursor.pending = pending;
  cursor.inSubstitution = inSubstitution;
  return list;
}
