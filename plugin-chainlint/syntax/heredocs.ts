/** The lexer: here-docs, whose lines start after the next newline. */
import { asBytes } from '../../runner/text/bytes.js';
import { byteAt, bytes } from './bytes.js';
import { Char } from './characters.js';
import type { Cursor } from './cursor.js';
import type { Heredoc, Part, Word } from './tree.js';

export function openHeredoc(cursor: Cursor, start: number, tag: Word, stripsTabs: boolean): Heredoc {
  const { text } = cursor;
  let unquoted = '';
  let quoted = false;
  let at = tag.start;
  for (const part of tag.parts) {
    const written = text.slice(part.start, part.end);
    unquoted += text.slice(at, part.start) + withoutQuotes(part, written);
    quoted ||=
      part.kind === 'escape'
        ? written !== '\\\n'
        : part.kind === 'single' || part.kind === 'double' || part.kind === 'ansi';
    at = part.end;
  }
  unquoted += text.slice(at, tag.end);
  const content = { start: text.length, end: text.length };
  const heredoc = { start, end: tag.end, tag: asBytes(unquoted), quoted, stripsTabs, content, closed: false };
  cursor.pending.push(heredoc);
  cursor.heredocs.push(heredoc);
  return heredoc;
}

function withoutQuotes({ kind }: Part, written: string): string {
  if (kind === 'escape') return written === '\\\n' ? '' : written.charAt(1);
  if (kind === 'double') return written.slice(written.indexOf('"') + 1, -1).replace(/\\([$`"\\])/g, '$1');
  return kind === 'single' || kind === 'ansi' ? written.slice(written.indexOf("'") + 1, -1) : written;
}

/** Skips blanks, comments, newlines and the lines of here-docs, and returns the next byte. */
export function skipLines(cursor: Cursor): number {
  for (;;) {
    const text = bytes;
    const skipsNewlines = cursor.pending.length === 0;
    let { at } = cursor;
    let code = text[at] ?? Char.End;
    while (code === Char.Tab || code === Char.Space || (code === Char.Newline && skipsNewlines))
      code = text[++at] ?? Char.End;
    cursor.at = at;
    if (code === Char.Hash || code === Char.Backslash) code = cursor.skipBlanks();
    if (code !== Char.Newline) return code;
    cursor.at++;
    if (!skipsNewlines) readPending(cursor);
  }
}

function readPending(cursor: Cursor): void {
  cursor.pending.forEach((heredoc) => readLines(cursor, heredoc));
  cursor.pending = [];
}

function readLines(cursor: Cursor, heredoc: Heredoc): void {
  const { text, at: start } = cursor;
  const { tag } = heredoc;
  for (let from = start; from < text.length;) {
    const found = text.indexOf(tag, from);
    if (found < 0) break;
    let lineStart = found;
    let end = found + tag.length;
    if (heredoc.stripsTabs) {
      while (lineStart > start && byteAt(lineStart - 1) === Char.Tab) lineStart--;
      while (tag === '' && byteAt(end) === Char.Tab) end++;
    }
    const after = byteAt(end);
    // bash lets the `)` of a substitution follow the tag.
    const endsLine =
      after === Char.Newline || after === Char.End || (after === Char.CloseParen && cursor.inSubstitution);
    if (endsLine && byteAt(lineStart - 1) === Char.Newline && (heredoc.quoted || !isContinued(lineStart))) {
      heredoc.content = { start, end: lineStart };
      heredoc.closed = true;
      cursor.at = after === Char.Newline ? end + 1 : end;
      return;
    }
    from = text.indexOf('\n', found) + 1 || text.length;
  }
  heredoc.content = { start, end: text.length };
  cursor.plain = false;
  cursor.at = text.length;
}

/** Returns whether a backslash joins this line to text on the previous line. */
function isContinued(lineStart: number): boolean {
  let at = lineStart - 2;
  while (byteAt(at) === Char.Backslash) at--;
  const backslashes = lineStart - 2 - at;
  return backslashes % 2 === 1 && (backslashes > 1 || byteAt(at) !== Char.Newline);
}
