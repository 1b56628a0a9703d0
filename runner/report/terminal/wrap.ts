/** Breaks long lines between words, before the terminal breaks them anywhere. A word wider than the room stays whole. */
import { eastAsianWidth } from 'get-east-asian-width';

const COLOUR = /\x1b\[[\d;]*m/g;
/** How far a tab may reach. */
const TAB_WIDTH = 8;
const NARROWEST = 16;

/** Each piece has the colours that were in force where it starts, and ends them. */
export function wrap(line: string, width: number): string[] {
  const pieces = pack(line, /[ \t]*[^ \t]+|[ \t]+/g, width);
  if (pieces.length === 1) return pieces;
  let colours = '';
  return pieces.map((piece) => {
    const whole = colours + piece;
    colours += piece.match(COLOUR)?.join('') ?? '';
    return colours ? `${whole}\x1b[0m` : whole;
  });
}

/** The pieces can still be pasted into a shell as one command. */
export function wrapCommand(command: string, width: number): string[] {
  if (widthOf(command) <= width) return [command];
  const pieces = pack(command, / *(?:'[^']*'|\\.|[^ ])+| +/g, width - 2);
  return pieces.map((piece, index) => (index < pieces.length - 1 ? `${piece} \\` : piece));
}

function pack(line: string, word: RegExp, width: number): string[] {
  if (width < NARROWEST || width === Infinity || widthOf(line) <= width) return [line];
  const pieces: string[] = [];
  let piece = '';
  let used = 0;
  for (const [each] of line.matchAll(word)) {
    const breaks = used > 0 && used + widthOf(each) > width;
    if (breaks) {
      pieces.push(piece);
      [piece, used] = ['', 0];
    }
    const shown = breaks ? each.replace(/^[ \t]/, '') : each;
    piece += shown;
    used += widthOf(shown);
  }
  return [...pieces, piece];
}

export function widthOf(text: string): number {
  const bare = text.replace(COLOUR, '').replaceAll('\t', ' '.repeat(TAB_WIDTH));
  return /^[ -~]*$/.test(bare)
    ? bare.length
    : [...bare].reduce((sum, character) => sum + eastAsianWidth(character.codePointAt(0) ?? 0), 0);
}
