import type { Location } from '../../../runner/plugin.js';
import { lastUpTo } from '../../syntax/search.js';
import type { Span } from '../../syntax/tree.js';
import { isContinuationByte, isMultibyte } from '../../../runner/text/bytes.js';
import { fact } from '../facts.js';
import type { Source } from './source.js';

/** Converts between offsets and line and column numbers, which count from 1. */
export class Lines {
  private readonly source: Source;
  private readonly starts = [0];
  /**
   * The last result of `locate`. Columns are counted from there, so that many findings on one very long line stay fast.
   */
  private last = { line: 0, multibyte: false, offset: 0, column: 1 };

  constructor(source: Source) {
    this.source = source;
    for (let at = 0; (at = source.text.indexOf('\n', at) + 1);) this.starts.push(at);
  }

  /** The number of lines. A newline at the end of the file does not start another line. */
  get count(): number {
    return this.starts.length - (this.source.text.endsWith('\n') ? 1 : 0);
  }

  lineAt(offset: number): number {
    return lastUpTo(this.starts, offset, (start) => start) + 1;
  }

  /** Returns the span of a line, without its newline. */
  spanOf(line: number): Span {
    const { length } = this.source.text;
    return { start: this.starts[line - 1] ?? length, end: (this.starts[line] ?? length + 1) - 1 };
  }

  /** Returns the offset of a line and column. A column past the end of the line gives the end of the line. */
  offsetAt(line: number, column: number): number {
    const { text } = this.source;
    const { start, end } = this.spanOf(line);
    if (!isMultibyte(text.slice(start, end))) return Math.min(start + Math.max(0, column - 1), end);
    let at = start;
    for (let passed = 1; passed < column && at < end;) if (!isContinuationByte(text.charCodeAt(++at))) passed++;
    return at;
  }

  /** Returns the line and column of an offset. Columns count characters, not bytes. */
  locate(offset: number): Location {
    const { text, path } = this.source;
    const line = this.lineAt(offset);
    const { start, end } = this.spanOf(line);
    if (line !== this.last.line)
      this.last = { line, multibyte: isMultibyte(text.slice(start, end)), offset: start, column: 1 };
    const { last } = this;
    if (!last.multibyte) return { file: path, line, column: offset - start + 1 };
    while (last.offset < offset) if (!isContinuationByte(text.charCodeAt(++last.offset))) last.column++;
    while (last.offset > offset) if (!isContinuationByte(text.charCodeAt(last.offset--))) last.column--;
    return { file: path, line, column: last.column };
  }
}

/** Returns the line table of a source. It is only built for files in which something is reported. */
export const linesOf = fact((source: Source): Lines => new Lines(source));
