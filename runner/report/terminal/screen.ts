import type { Sink } from '../sink.js';

/**
 * Erases the screen from the cursor's line down. It starts at the second column, because tmux treats an erase from the
 * top left corner as `clear`, and would copy the screen to its scrollback.
 */
const ERASE_BELOW = '\r\x1b[C\x1b[J\r\x1b[K';
const NO_WRAP = '\x1b[?7l';
const WRAP = '\x1b[?7h';
const BATCH_SIZE = 16_384;

/**
 * A terminal with permanent text and, below it, a footer that is redrawn. The cursor stays on a blank line above the
 * footer. Erasing then needs no count of rows, which a resized window or an echoed key would make wrong.
 */
export class Screen {
  private pending = '';
  private footer = '';

  constructor(private readonly out: Sink) {}

  /** Adds permanent lines, which appear at the next `draw`. */
  print(lines: readonly string[]): void {
    if (lines.length > 0) this.pending += `${lines.join('\n')}\n`;
  }

  get needsDraw(): boolean {
    return this.pending.length >= BATCH_SIZE;
  }

  draw(lines: readonly string[]): void {
    // With wrapping off, a character that is wider than we think cannot push the footer onto one more row.
    const footer = lines.length > 0 ? `${NO_WRAP}\n${lines.join('\n')}${WRAP}\r\x1b[${lines.length}A` : '';
    if (!this.pending && footer === this.footer) return;
    const text = `${this.footer ? ERASE_BELOW : ''}${this.pending}${footer}`;
    this.pending = '';
    this.footer = footer;
    this.out(text);
  }
}
