/** The parser: simple commands. */
import { byteAt, bytes } from './bytes.js';
import { Char, Class, classes } from './characters.js';
import { readFunctionBody, skipEmptyParens } from './compounds.js';
import { type Cursor, LimitError, MAX_COMMANDS, NONE } from './cursor.js';
import { readRedirect } from './redirects.js';
import type { Call, Command, List, Redirect, Word } from './tree.js';
import { readParentheses, readWord, startsWord } from './words.js';

/** Reads a simple command, or the definition `name () …` that starts like one. */
export function readCall(cursor: Cursor, list: List): Command {
  const start = cursor.at;
  const words: Word[] = [];
  let assignments: Word[] | undefined;
  let redirects: Redirect[] | undefined;
  let end = start;
  for (;;) {
    if (words.length > 0) end = readPlainWords(cursor, words, end);
    const code = cursor.skipBlanks();
    if ((classes[code] ?? 0) & (Class.Delimiter | Class.Digit) || code === Char.OpenBrace) {
      if (code === Char.Newline || (code === Char.Ampersand && bytes[cursor.at + 1] === Char.Ampersand)) break;
      const redirect = readRedirect(cursor, code);
      if (redirect) {
        if (redirects) redirects.push(redirect);
        else redirects = [redirect];
        end = redirect.end;
        continue;
      }
      if (code === Char.OpenParen) {
        const name = words[0];
        if (name?.start === start && name.end === end && skipEmptyParens(cursor)) return readFunctionBody(cursor, list, start, name);
        cursor.unexpected(cursor.at, cursor.at + 1);
        end = readParentheses(cursor).end;
        continue;
      }
      if (!startsWord(cursor, code)) break;
    }
    const word = readWord(cursor);
    if (words.length > 0 || !isAssignment(cursor.text, word)) words.push(word);
    else if (assignments) assignments.push(word);
    else assignments = [word];
    end = word.end;
  }
  const call: Call = { kind: 'call', start, end, assignments: assignments ?? NONE, words, redirects: redirects ?? NONE, list };
  if (cursor.calls.push(call) > MAX_COMMANDS) throw new LimitError(`holds more than ${MAX_COMMANDS / 1e6} million commands`);
  return call;
}

/**
 * Reads the arguments that hold no quote or expansion and that a space or a newline follows, and gives the end of the last.
 * They are most of any script, and a loop that calls nothing is one that V8 optimises early.
 */
function readPlainWords(cursor: Cursor, words: Word[], previousEnd: number): number {
  const text = bytes;
  let end = previousEnd;
  while (text[end] === Char.Space && text[end + 1] !== Char.Hash) {
    const start = end + 1;
    let at = start;
    while (((classes[text[at] ?? Char.End] ?? 0) & (Class.Delimiter | Class.Quoting)) === 0) at++;
    if (at === start || (text[at] !== Char.Space && text[at] !== Char.Newline)) break;
    words.push({ start, end: at, parts: NONE });
    end = at;
  }
  cursor.at = end;
  return end;
}

function isAssignment(text: string, { start, end }: Word): boolean {
  let at = start;
  while ((classes[bytes[at] ?? Char.End] ?? 0) & Class.Name) at++;
  if (at === start || at === end) return false;
  const code = byteAt(at);
  if (code === Char.OpenBracket) return /\]\+?=/.test(text.slice(at, end));
  return code === Char.Equals || (code === Char.Plus && byteAt(at + 1) === Char.Equals);
}
