import { byteAt, bytes, following } from './bytes.js';
import { Char, Class, classes, is } from './characters.js';
import type { Cursor } from './cursor.js';

/**
 * The meaning of a token at the start of a command. Tokens that close a construct are bits, so they can be combined
 * into sets.
 */
export const enum Keyword {
  None = 0,
  Then = 1,
  Elif = 2,
  Else = 4,
  Fi = 8,
  Do = 16,
  Done = 32,
  Esac = 64,
  CloseBrace = 128,
  CloseParen = 256,
  /** `;;`, `;&` or `;;&`. */
  EndOfArm = 512,
  /** `;`, `&`, `|`, `&&` or `||` with no command before it. */
  Operator = 1024,
  EndOfText = 2048,
  /** `in`, which is always an error at the start of a command. */
  In = 4096,
  If = -1,
  Case = -2,
  For = -3,
  While = -4,
  Until = -5,
  Function = -6,
  OpenBrace = -7,
  OpenParen = -8,
  Conditional = -9,
  Bang = -10,
  /** bash's `time` and `coproc`, which may come before a compound command. */
  Prefix = -11,
}

const RESERVED: readonly (readonly [string, Keyword])[] = [
  ['then', Keyword.Then],
  ['elif', Keyword.Elif],
  ['else', Keyword.Else],
  ['fi', Keyword.Fi],
  ['do', Keyword.Do],
  ['done', Keyword.Done],
  ['esac', Keyword.Esac],
  ['in', Keyword.In],
  ['}', Keyword.CloseBrace],
  ['if', Keyword.If],
  ['case', Keyword.Case],
  ['for', Keyword.For],
  ['select', Keyword.For],
  ['while', Keyword.While],
  ['until', Keyword.Until],
  ['function', Keyword.Function],
  ['{', Keyword.OpenBrace],
  ['[[', Keyword.Conditional],
  ['!', Keyword.Bang],
  ['time', Keyword.Prefix],
  ['coproc', Keyword.Prefix],
];

/** A trie of the reserved words. Each node is a row with one entry for each ASCII character. */
const ROW = 128;
const trie = new Uint8Array(ROW * ROW);
const meanings = new Int16Array(ROW);
let nodes = 0;
for (const [word, keyword] of RESERVED) {
  let node = 0;
  for (let index = 0; index < word.length; index++) node = trie[node * ROW + word.charCodeAt(index)] ||= ++nodes;
  meanings[node] = keyword;
}

export function peekKeyword(cursor: Cursor): Keyword {
  for (let node = 0, at = cursor.at; ; at++) {
    const code = bytes[at] ?? Char.End;
    if ((classes[code] ?? 0) & Class.Delimiter)
      return node === 0 ? punctuation(code, at) : (meanings[node] ?? Keyword.None);
    if (code === Char.Backslash && bytes[at + 1] === Char.Newline) {
      at++;
      continue;
    }
    node = code < ROW ? (trie[node * ROW + code] ?? 0) : 0;
    if (node === 0) return Keyword.None;
  }
}

function punctuation(code: number, at: number): Keyword {
  switch (code) {
    case Char.End:
      return Keyword.EndOfText;
    case Char.OpenParen:
      return Keyword.OpenParen;
    case Char.CloseParen:
      return Keyword.CloseParen;
    case Char.Semicolon: {
      const next = byteAt(following(at));
      return next === Char.Semicolon || next === Char.Ampersand ? Keyword.EndOfArm : Keyword.Operator;
    }
    case Char.Ampersand:
      return byteAt(at + 1) === Char.Greater ? Keyword.None : Keyword.Operator;
    case Char.Pipe:
      return Keyword.Operator;
    default:
      return Keyword.None;
  }
}

export function startsCommand(keyword: Keyword): boolean {
  return keyword <= Keyword.None;
}

/** Skips the reserved word or the operator at the cursor. */
export function skipKeyword(cursor: Cursor): void {
  const first = cursor.peek();
  if (first === Char.End) return;
  cursor.at++;
  if (!is(first, Class.Delimiter)) {
    while (!is(cursor.peek(), Class.Delimiter))
      cursor.at += cursor.peek() === Char.Backslash && cursor.peek(1) !== Char.End ? 2 : 1;
  } else if (first === Char.Semicolon || first === Char.Ampersand || first === Char.Pipe) {
    extendOperator(cursor, first);
    if (first === Char.Semicolon) extendOperator(cursor, Char.Ampersand);
  }
}

function extendOperator(cursor: Cursor, code: number): void {
  const next = following(cursor.at - 1);
  if (byteAt(next) === code) cursor.at = next + 1;
}

/** Skips `word` if it is the whole token at the cursor, and returns whether it did. */
export function acceptWord(cursor: Cursor, word: string): boolean {
  const found = cursor.text.startsWith(word, cursor.at) && is(cursor.peek(word.length), Class.Delimiter);
  if (found) cursor.at += word.length;
  return found;
}
