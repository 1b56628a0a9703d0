import { decode } from '../../text/decode.js';

const HEAD = 8 * 1024;
const TAIL = 16 * 1024;

/** Keeps the first 8 KiB and the last 16 KiB of any amount of output. */
export class Capture {
  private kept: Buffer | undefined;
  private total = 0;

  add(chunk: Buffer): void {
    this.kept ??= Buffer.allocUnsafe(HEAD + TAIL);
    const fitted = this.total < HEAD + TAIL ? chunk.copy(this.kept, this.total) : 0;
    const rest = chunk.subarray(Math.max(fitted, chunk.length - TAIL));
    if (rest.length > 0) {
      this.kept.copyWithin(HEAD, HEAD + rest.length);
      rest.copy(this.kept, HEAD + TAIL - rest.length);
    }
    this.total += chunk.length;
  }

  clear(): void {
    this.total = 0;
  }

  text(): string | undefined {
    if (!this.kept || this.total === 0) return undefined;
    if (this.total <= HEAD + TAIL) return decode(this.kept.subarray(0, this.total));
    // Cut at line ends, if there are any near.
    const headEnd = this.kept.lastIndexOf('\n', HEAD - 1) + 1;
    const tailStart = this.kept.indexOf('\n', HEAD) + 1;
    const head = this.kept.subarray(0, headEnd > HEAD / 2 ? headEnd : HEAD);
    const tail = this.kept.subarray(tailStart > 0 && tailStart < HEAD + TAIL / 2 ? tailStart : HEAD);
    const cut = this.total - head.length - tail.length;
    return `${decode(head).replace(/\n$/, '')}\n[... ${cut} bytes cut ...]\n${decode(tail)}`;
  }
}
