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
  // An array that grows by `push` has room for 17 words, so they are gathered on a stack and copied out.
  const { words } = cursor;
  const base = words.length;
  let assignments: Word[] | undefined;
  let redirects: Redirect[] | undefined;
  let end = start;
  for (;;) {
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
        const name = words[base];
        if (name?.start === start && name.end === end && skipEmptyParens(cursor)) {
          words.pop();
          return readFunctionBody(cursor, list, start, name);
        }
        cursor.unexpected(cursor.at, cursor.at + 1);
        end = readParentheses(cursor).end;
        continue;
      }
      if (!startsWord(cursor, code)) break;
    }
    const word = readWord(cursor);
    if (words.length > base || !isAssignment(cursor.text, word)) words.push(word);
    else if (assignments) assignments.push(word);
    else assignments = [word];
    end = word.end;
  }
  const call: Call = {
    kind: 'call',
    start,
    end,
    assignments: assignments ?? NONE,
    words: words.slice(base),
    redirects: redirects ?? NONE,
    list,
  };
  while (words.length > base) words.pop();
  if (cursor.calls.push(call) > MAX_COMMANDS)
    throw new LimitError(`holds more than ${MAX_COMMANDS / 1e6} million commands`);
  return call;
}

function isAssignment(text: string, { start, end }: Word): boolean {
  let at = start;
  while ((classes[bytes[at] ?? Char.End] ?? 0) & Class.Name) at++;
  if (at === start || at === end) return false;
  const code = byteAt(at);
  if (code === Char.OpenBracket) return /\]\+?=/.test(text.slice(at, end));
  return code === Char.Equals || (code === Char.Plus && byteAt(at + 1) === Char.Equals);
}
