/** Wraps long lines between words. A word that is wider than the line stays whole, so that a path can be copied. */
import libraries from './libraries.cjs';
import { widthOf } from './width.js';

/** Nothing is wrapped to fewer columns than this. */
const MIN_WIDTH = 16;

/** Returns the rows of a line that is wrapped to `width` columns. A colour continues from one row to the next. */
export function wrap(line: string, width: number): string[] {
  if (fits(line, width)) return [line];
  const rows = libraries.wrapAnsi().default(line, width, { trim: false }).split('\n');
  // With `trim` the library would remove the line's indentation. Without it, it keeps the space at which it wraps.
  return rows
    .map((row, index) => (index > 0 ? row.replace(/^((?:\x1b\[[\d;]*m)*) /, '$1') : row).trimEnd())
    .filter((row) => widthOf(row) > 0);
}

/** Returns the rows of a shell command that is wrapped with backslashes, so that it can still be pasted into a shell. */
export function wrapCommand(command: string, width: number): string[] {
  if (fits(command, width)) return [command];
  const rows: string[] = [];
  let row = '';
  for (const [word] of command.matchAll(/ *(?:'[^']*'|\\.|[^ ])+| +/g)) {
    const overflows = row !== '' && widthOf(`${row}${word} \\`) > width;
    if (overflows) rows.push(`${row} \\`);
    row = overflows ? word.replace(/^ /, '') : row + word;
  }
  return [...rows, row];
}

function fits(line: string, width: number): boolean {
  return width < MIN_WIDTH || width === Infinity || widthOf(line) <= width;
}
