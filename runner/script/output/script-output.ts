import { Capture } from './capture.js';
import type { TestErrors } from './test-errors.js';

/**
 * Matches a note that the harness writes among a test's output: `N` when command N of the chain starts, `?N` when it
 * fails with status N, and an empty one when a library's own code starts a body. A note is one small write, so it is
 * never split between two reads.
 */
const NOTE = /\x1eshtest(\??\d*)\x1e/;

/** How far the running test's body has got. */
export interface Progress {
  /** The index of the last command of the `&&` chain that has started. */
  readonly link: number;
  /** That command's exit status, if an `|| return 1` replaced it. */
  readonly status?: number;
}

/** Collects what a script prints, for diagnostics, and passes on what the options ask to show. */
export class ScriptOutput {
  /** The output since the running test began. */
  readonly test = new Capture();
  progress: Progress = { link: 0 };
  /** The output from outside the tests. */
  readonly script = new Capture();
  /** Whether the tests' output is shown at present. */
  verbose = false;

  constructor(
    /** The error messages in the output of the running test. */
    readonly errors: TestErrors,
    private readonly show: (bytes: Buffer, verbose: boolean) => void,
  ) {}

  fromTest(chunk: Buffer): void {
    if (!chunk.includes(0x1e)) return this.addToTest(chunk);
    for (const [index, piece] of chunk.toString('latin1').split(NOTE).entries()) {
      if (index % 2 === 1) this.note(piece);
      else if (piece) this.addToTest(Buffer.from(piece, 'latin1'));
    }
  }

  newTest(): void {
    this.test.clear();
    this.errors.clear();
    this.progress = { link: 0 };
  }

  private note(note: string): void {
    this.errors.newLink();
    if (note === '') this.newTest();
    else if (note.startsWith('?')) this.progress = { status: Number(note.slice(1)), ...this.progress };
    else this.progress = { link: Number(note) };
  }

  private addToTest(chunk: Buffer): void {
    this.test.add(chunk);
    this.errors.add(chunk, this.progress.link);
    if (this.verbose) this.show(Buffer.from(chunk), true);
  }

  fromScript(chunk: Buffer): void {
    this.script.add(chunk);
    this.show(Buffer.from(chunk), false);
  }

  /** Shows a line from shtest itself, if `-v` is on. */
  say(text: string): void {
    if (this.verbose) this.show(Buffer.from(`${text}\n`), true);
  }
}
