/** The parser: simple commands. */
import { byteAt, bytes } from './bytes.js';
import { Char, Class, classes } from './characters.js';
import { readFunctionBody, skipEmptyParens } from './compounds.js';
import { type Cursor, LimitError, MAX_COMMANDS, NONE } from './cursor.js';
import { linkSubstitutions, NO_PARENT_YET, type Writable } from './links.js';
import { readRedirect } from './redirects.js';
import type { Call, Command, List, Redirect, Word } from './tree.js';
import { readParentheses, readWord, startsWord } from './words.js';

/** Reads a simple command, or the definition `name () …` that starts like one. */
export function readCall(cursor: Cursor, list: List): Writable<Command> {
  const start = cursor.at;
  const base = cursor.wordCount;
  let assignments: Word[] | undefined;
  let redirects: Redirect[] | undefined;
  let end = start;
  for (;;) {
    end = readPlainWords(cursor, base, end);
    let code = bytes[cursor.at];
    if (code === Char.Newline || (code === Char.Ampersand && bytes[cursor.at + 1] === Char.Ampersand)) break;
    code = cursor.skipBlanks();
    const redirect = code === Char.Quote || code === Char.DoubleQuote ? undefined : readRedirect(cursor, code);
    if (redirect) {
      if (redirects) redirects.push(redirect);
      else redirects = [redirect];
      end = redirect.end;
    } else if (code === Char.OpenParen) {
      const name = cursor.wordCount > base ? cursor.words[base] : undefined;
      if (name?.start === start && name.end === end && skipEmptyParens(cursor)) {
        cursor.wordCount = base;
        return readFunctionBody(cursor, list, start, name);
      }
      cursor.unexpected(cursor.at, cursor.at + 1);
      end = readParentheses(cursor).end;
    } else if (startsWord(cursor, code)) {
      const word = readWord(cursor);
      if (cursor.wordCount > base || !isAssignment(cursor.text, word)) cursor.words[cursor.wordCount++] = word;
      else if (assignments) assignments.push(word);
      else assignments = [word];
      end = word.end;
    } else break;
  }
  const call: Call = {
    kind: 'call',
    start,
    end,
    parent: NO_PARENT_YET,
    assignments: assignments ?? NONE,
    words: takeWords(cursor, base),
    redirects: redirects ?? NONE,
    list,
  };
  if (redirects) cursor.redirected.push(call);
  if (cursor.unlinked.length > 0) linkSubstitutions(cursor.unlinked, call);
  if (cursor.calls.push(call) > MAX_COMMANDS)
    throw new LimitError(`has more than ${MAX_COMMANDS / 1e6} million commands`);
  return call;
}

/**
 * Reads the words that have no quotes or expansions, and the spaces after them. Returns the end of the last word, or
 * `end` if there is none. This is the parser's hottest loop. It calls no function, so that V8 optimises it early.
 */
function readPlainWords(cursor: Cursor, base: number, end: number): number {
  const text = bytes;
  const table = classes;
  const { words } = cursor;
  let { at, wordCount } = cursor;
  let last = end;
  for (;;) {
    while (text[at] === Char.Space) at++;
    // A first word with `=` in it may be an assignment.
    const stops = Class.Delimiter | Class.Quoting | (wordCount === base ? Class.Equals : 0);
    let next = at;
    while (((table[text[next] ?? Char.End] ?? 0) & stops) === 0) next++;
    const after = text[next];
    if (next === at || (after !== Char.Space && after !== Char.Newline) || text[at] === Char.Hash) break;
    words[wordCount++] = { start: at, end: next, parts: NONE };
    last = at = next;
  }
  cursor.at = at;
  cursor.wordCount = wordCount;
  return last;
}

/**
 * Removes a command's words from the cursor's stack, and returns them in an array of exactly their size. An array built
 * with `push` would reserve room for 17.
 */
function takeWords(cursor: Cursor, base: number): Word[] {
  const { words, wordCount } = cursor;
  cursor.wordCount = base;
  // Calling `slice` would take as long as parsing a short command.
  const taken = new Array<Word>(wordCount - base);
  for (let index = base, word; index < wordCount && (word = words[index]); index++) taken[index - base] = word;
  return taken;
}

function isAssignment(text: string, { start, end }: Word): boolean {
  let at = start;
  while ((classes[bytes[at] ?? Char.End] ?? 0) & Class.Name) at++;
  if (at === start || at === end) return false;
  const code = byteAt(at);
  if (code === Char.OpenBracket) return /\]\+?=/.test(text.slice(at, end));
  return code === Char.Equals || (code === Char.Plus && byteAt(at + 1) === Char.Equals);
}
