import { byteAt, bytes } from './bytes.js';
import { Char, Class, classes } from './characters.js';
import { type Cursor, NONE } from './cursor.js';
import { openHeredoc } from './heredocs.js';
import type { Redirect } from './tree.js';
import { readWord, startsWord } from './words.js';

const NAMED_DESCRIPTOR = /\{\w+\}(?=[<>])/y;

/** Reads a redirection, if one starts at the cursor. `code` is the byte at the cursor. */
export function readRedirect(cursor: Cursor, code: number): Redirect | undefined {
  const { text, at: start } = cursor;
  let at = start;
  if (code === Char.Ampersand) {
    if (byteAt(++at) !== Char.Greater) return undefined;
    return readFrom(cursor, start, start, at);
  }
  if (code === Char.OpenBrace) {
    NAMED_DESCRIPTOR.lastIndex = start;
    if (NAMED_DESCRIPTOR.test(text)) at = NAMED_DESCRIPTOR.lastIndex;
  } else while ((classes[bytes[at] ?? Char.End] ?? 0) & Class.Digit) at++;
  const arrow = bytes[at];
  if ((arrow !== Char.Less && arrow !== Char.Greater) || bytes[at + 1] === Char.OpenParen) return undefined;
  return readFrom(cursor, start, at, at);
}

function readFrom(cursor: Cursor, start: number, operatorStart: number, arrow: number): Redirect {
  const reads = bytes[arrow] === Char.Less;
  const second = bytes[arrow + 1];
  const third = bytes[arrow + 2];
  const doubled = reads && second === Char.Less;
  let length = second === Char.Greater || second === Char.Ampersand || (!reads && second === Char.Pipe) ? 2 : 1;
  if (doubled) length = third === Char.Less || third === Char.Minus ? 3 : 2;
  const operator = { start: operatorStart, end: arrow + length };
  cursor.at = operator.end;
  if (!startsWord(cursor, cursor.skipBlanks())) {
    cursor.incomplete(operator.start, operator.end, 'a word');
    return {
      start,
      end: operator.end,
      operator,
      target: { start: operator.end, end: operator.end, parts: NONE },
      heredoc: undefined,
    };
  }
  const target = readWord(cursor);
  const heredoc =
    doubled && third !== Char.Less ? openHeredoc(cursor, operator.start, target, third === Char.Minus) : undefined;
  return { start, end: target.end, operator, target, heredoc };
}
