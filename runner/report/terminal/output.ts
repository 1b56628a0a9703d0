import { StringDecoder } from 'node:string_decoder';
import { visible } from '../../text/visible.js';

const LONGEST_LINE = 16_384;
/** After this long, the start of a line is shown without its end: it may be all that a stuck test has to say. */
const PATIENCE_MS = 1000;

/** Makes whole, visible lines of what one script prints, which may be cut anywhere. */
export class OutputLines {
  private readonly decoder = new StringDecoder();
  private partial = '';
  private since = 0;

  add(bytes: Buffer, now: number): string[] {
    const fresh = this.partial === '';
    const lines = (this.partial + this.decoder.write(bytes)).split(/\r?\n/);
    this.partial = lines.pop() ?? '';
    if (fresh || lines.length > 0) this.since = now;
    return [...lines.map(visible), ...(this.partial.length > LONGEST_LINE ? this.take() : [])];
  }

  overdue(now: number): string[] {
    return now - this.since >= PATIENCE_MS ? this.take() : [];
  }

  rest(): string[] {
    this.partial += this.decoder.end();
    return this.take();
  }

  private take(): string[] {
    const line = this.partial;
    this.partial = '';
    return line ? [visible(line)] : [];
  }
}
