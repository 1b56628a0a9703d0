import type { Passthrough, PassthroughContext } from './passthrough.js';

const MOST_HELD = 4 * 1024 * 1024;

/** A script's standard output, held until it is known whether that is TAP or just text. */
export class OwnTap {
  reader: Passthrough | undefined;
  private held: Buffer[] | undefined = [];
  private size = 0;
  private isText = false;
  private loading: Promise<void> | undefined;

  constructor(private readonly context: PassthroughContext) {}

  write(chunk: Buffer): void {
    if (this.reader) return this.reader.write(chunk);
    if (this.isText) this.context.output.fromScript(chunk);
    else if (/^(not )?ok\b/m.test(chunk.toString('latin1'))) this.context.progress();
    this.held?.push(Buffer.from(chunk));
    this.size += chunk.length;
    if (this.size <= MOST_HELD) return;
    if (this.isText) this.held = undefined;
    else void this.readAsTap();
  }

  /** The script has a library of ours. The text is still held, for old libraries let a script hand over to another program. */
  showAsText(): void {
    if (this.isText) return;
    this.isText = true;
    for (const chunk of this.held ?? []) this.context.output.fromScript(chunk);
  }

  readAsTap(): Promise<void> {
    return (this.loading ??= import('./passthrough.js').then(({ Passthrough }) => {
      this.reader = new Passthrough(this.context);
      for (const chunk of this.held ?? []) this.reader.write(chunk);
      this.held = undefined;
    }));
  }
}
