import type { TapReader, TapContext } from './tap-reader.js';

const MAX_BUFFERED = 4 * 1024 * 1024;

/** Buffers a script's standard output until it is known whether that is TAP or plain text. */
export class OwnTap {
  reader: TapReader | undefined;
  private buffered: Buffer[] = [];
  private size = 0;
  private isText = false;
  private loading: Promise<TapReader> | undefined;

  /** `hasLibrary` returns whether the script now uses the built-in library or an adopted one. */
  constructor(
    private readonly context: TapContext,
    private readonly hasLibrary: () => boolean,
  ) {}

  write(chunk: Buffer): void {
    if (this.reader) return this.reader.write(chunk);
    if (this.isText) return this.context.output.fromScript(chunk);
    if (/^(not )?ok\b/m.test(chunk.toString('latin1'))) this.context.progress();
    this.buffered.push(Buffer.from(chunk));
    this.size += chunk.length;
    if (this.size <= MAX_BUFFERED) return;
    if (this.hasLibrary()) this.showAsText();
    else void this.readAsTap();
  }

  showAsText(): void {
    this.isText = true;
    for (const chunk of this.buffered.splice(0)) this.context.output.fromScript(chunk);
  }

  readAsTap(): Promise<TapReader> {
    return (this.loading ??= import('./tap-reader.js').then(({ TapReader }) => {
      this.reader = new TapReader(this.context);
      for (const chunk of this.buffered.splice(0)) this.reader.write(chunk);
      return this.reader;
    }));
  }
}
