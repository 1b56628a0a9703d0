/** The lexer: here-docs, and the newlines after which their lines come. */
import { Char, codeAt } from './characters.js';
import type { Cursor } from './cursor.js';
import type { Heredoc, Word } from './tree.js';

export function openHeredoc(cursor: Cursor, start: number, tag: Word, stripsTabs: boolean): Heredoc {
  const written = cursor.text.slice(tag.start, tag.end).replaceAll('\\\n', '');
  const unquoted = written.replace(/\\(.)|'([^']*)'|"([^"]*)"/gs, '$1$2$3');
  const content = { start: cursor.text.length, end: cursor.text.length };
  const heredoc = { start, end: tag.end, tag: unquoted, quoted: unquoted !== written, stripsTabs, content, closed: false };
  cursor.pending.push(heredoc);
  cursor.heredocs.push(heredoc);
  return heredoc;
}

/** Skips blanks, comments, newlines and the lines of here-docs, and gives the byte that follows. */
export function skipLines(cursor: Cursor): number {
  for (;;) {
    const code = cursor.skipBlanks();
    if (code !== Char.Newline) return code;
    cursor.at++;
    if (cursor.pending.length > 0) {
      for (const heredoc of cursor.pending) readLines(cursor, heredoc);
      cursor.pending = [];
    }
  }
}

function readLines(cursor: Cursor, heredoc: Heredoc): void {
  const { text, at: start } = cursor;
  const { tag } = heredoc;
  for (let from = start; from < text.length; ) {
    const found = text.indexOf(tag, from);
    if (found < 0) break;
    let lineStart = found;
    let end = found + tag.length;
    if (heredoc.stripsTabs) {
      while (lineStart > start && text.charCodeAt(lineStart - 1) === Char.Tab) lineStart--;
      while (tag === '' && codeAt(text, end) === Char.Tab) end++;
    }
    const after = codeAt(text, end);
    // bash lets the `)` of a substitution follow the tag.
    const endsLine = after === Char.Newline || after === Char.End || (after === Char.CloseParen && cursor.inSubstitution);
    if (endsLine && text.charCodeAt(lineStart - 1) === Char.Newline && (heredoc.quoted || !isSpliced(text, lineStart))) {
      heredoc.content = { start, end: lineStart };
      heredoc.closed = true;
      cursor.at = after === Char.Newline ? end + 1 : end;
      return;
    }
    from = text.indexOf('\n', found) + 1 || text.length;
  }
  heredoc.content = { start, end: text.length };
  cursor.at = text.length;
}

/** Whether a backslash joins this line to text on the line before. */
function isSpliced(text: string, lineStart: number): boolean {
  let at = lineStart - 2;
  while (text.charCodeAt(at) === Char.Backslash) at--;
  const backslashes = lineStart - 2 - at;
  return backslashes % 2 === 1 && (backslashes > 1 || text.charCodeAt(at) !== Char.Newline);
}
