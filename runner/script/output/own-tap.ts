import type { TapReader, TapContext } from './tap-reader.js';

const MOST_HELD = 4 * 1024 * 1024;

/** A script's standard output, held until it is known whether that is TAP or just text. */
export class OwnTap {
  reader: TapReader | undefined;
  private held: Buffer[] = [];
  private size = 0;
  private isText = false;
  private loading: Promise<TapReader> | undefined;

  /** `hasLibrary` says whether the script has one of ours by now. */
  constructor(
    private readonly context: TapContext,
    private readonly hasLibrary: () => boolean,
  ) {}

  write(chunk: Buffer): void {
    if (this.reader) return this.reader.write(chunk);
    if (this.isText) return this.context.output.fromScript(chunk);
    if (/^(not )?ok\b/m.test(chunk.toString('latin1'))) this.context.progress();
    this.held.push(Buffer.from(chunk));
    this.size += chunk.length;
    if (this.size <= MOST_HELD) return;
    if (this.hasLibrary()) this.showAsText();
    else void this.readAsTap();
  }

  showAsText(): void {
    this.isText = true;
    for (const chunk of this.held.splice(0)) this.context.output.fromScript(chunk);
  }

  readAsTap(): Promise<TapReader> {
    return (this.loading ??= import('./tap-reader.js').then(({ TapReader }) => {
      this.reader = new TapReader(this.context);
      for (const chunk of this.held.splice(0)) this.reader.write(chunk);
      return this.reader;
    }));
  }
}
