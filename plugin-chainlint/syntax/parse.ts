import { Char } from './characters.js';
import { Cursor } from './cursor.js';
import { Keyword } from './keywords.js';
import { readList } from './lists.js';
import type { Part, Span, Tree } from './tree.js';
import { readExpanding } from './words.js';

/** Parses POSIX sh and common bash. Throws only a `LimitError`. */
export function parse(text: string): Tree {
  const cursor = new Cursor(text, 0);
  const root = readList(cursor, 'root', Keyword.None);
  const { lists, calls, functions, heredocs, comments, dangling, errors } = cursor;
  const plain = cursor.plain && errors.length + dangling.length + cursor.pending.length === 0;
  return { text, root, lists, calls, functions, heredocs, comments, dangling, errors, plain };
}

/** The escapes and expansions in the lines of a here-doc whose tag is not quoted, which `parse` skips. */
export function parseHeredocParts(text: string, content: Span): readonly Part[] {
  return readExpanding(new Cursor(text.slice(0, content.end), content.start), Char.End);
}
