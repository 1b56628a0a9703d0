import libraries from './libraries.cjs';

const COLOUR_CODE = /\x1b\[[\d;]*m/g;
/** A tab is counted as the most columns that it can take. */
const TAB = ' '.repeat(8);
/**
 * ASCII, and the symbols of the terminal reporter. Each takes one column, so these lines need no library.
 * It is not a literal, because the build escapes only strings, and a bundle that is all ASCII loads faster.
 */
const ONE_COLUMN_EACH = new RegExp('^[ -~✓✗↓○❯›·│━─…→]*$');

/** Returns the number of terminal columns that a line takes. Colour codes and combining accents take none. */
export function widthOf(line: string): number {
  const text = line.replace(COLOUR_CODE, '').replaceAll('\t', TAB);
  return ONE_COLUMN_EACH.test(text) ? text.length : libraries.stringWidth().default(text);
}
