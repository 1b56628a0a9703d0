import { Capture } from './capture.js';

/**
 * The harness's notes among the output: `N` as link N starts, `?N` as it fails with status N, and an
 * empty one as a body starts that a library's own code has announced. One small write is never split between two reads.
 */
const NOTE = /\x1eshtest(\??\d*)\x1e/;

/** How far the running test's body has got. */
export interface Progress {
  /** The link of the chain that it entered last. */
  readonly link: number;
  /** That link's own status, where an `|| return 1` replaced it. */
  readonly status?: number;
}

/** What a script prints: kept for diagnostics, and shown as far as the options say. */
export class ScriptOutput {
  /** Since the running test began. */
  readonly test = new Capture();
  progress: Progress = { link: 0 };
  /** Outside the tests. */
  readonly script = new Capture();
  /** Whether the tests' output is shown at present. */
  verbose = false;

  constructor(private readonly show: (bytes: Buffer, verbose: boolean) => void) {}

  fromTest(chunk: Buffer): void {
    if (!chunk.includes(0x1e)) return this.addToTest(chunk);
    for (const [index, piece] of chunk.toString('latin1').split(NOTE).entries()) {
      if (index % 2 === 1) this.note(piece);
      else if (piece) this.addToTest(Buffer.from(piece, 'latin1'));
    }
  }

  newTest(): void {
    this.test.clear();
    this.progress = { link: 0 };
  }

  private note(note: string): void {
    if (note === '') this.newTest();
    else if (note.startsWith('?')) this.progress = { status: Number(note.slice(1)), ...this.progress };
    else this.progress = { link: Number(note) };
  }

  private addToTest(chunk: Buffer): void {
    this.test.add(chunk);
    if (this.verbose) this.show(Buffer.from(chunk), true);
  }

  fromScript(chunk: Buffer): void {
    this.script.add(chunk);
    this.show(Buffer.from(chunk), false);
  }

  /** A line of the runner's own, under -v. */
  say(text: string): void {
    if (this.verbose) this.show(Buffer.from(`${text}\n`), true);
  }
}
