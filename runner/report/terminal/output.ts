import { StringDecoder } from 'node:string_decoder';
import { visible } from '../../text/visible.js';

const LONGEST_LINE = 16_384;
/** An unfinished line is shown after this delay, because it may be the last thing that a hanging test prints. */
const MAX_DELAY_MS = 1000;

/** Splits one script's output, which arrives in arbitrary chunks, into escaped lines. */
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
    return now - this.since >= MAX_DELAY_MS ? this.take() : [];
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
