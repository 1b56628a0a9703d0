import { Capture } from './capture.js';

/** How shells say that a command is missing; `type` is only asking. */
const NOT_FOUND =
  /(?<!type:) (\w+): (?:command |inaccessible or )?not found|command not found: (\w+)|no such command [`'](\w+)/g;

/**
 * The harness's notes among the output: `N` as link N starts, `?N` as it fails with status N, and an
 * empty one as a test starts that runs ahead. One small write is never split between two reads.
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
  /** Test functions that the script called and the shell could not find. */
  readonly missingFunctions = new Set<string>();
  /** Whether the tests' output is shown at present. */
  verbose: boolean;
  private lastLine = '';

  constructor(
    verbose: boolean,
    private readonly show: (bytes: Buffer, verbose: boolean) => void,
  ) {
    this.verbose = verbose;
  }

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

  fromStderr(chunk: Buffer): void {
    this.fromScript(chunk);
    const text = this.lastLine + chunk.toString('latin1');
    const end = text.lastIndexOf('\n') + 1;
    this.lastLine = text.slice(Math.max(end, text.length - 200));
    if (!/not found|no such command/.test(text)) return;
    for (const found of text.slice(0, end).matchAll(NOT_FOUND)) {
      const name = found[1] ?? found[2] ?? found[3] ?? '';
      if (/^test_|expect_?(succ|fail|unst)/.test(name)) this.missingFunctions.add(name);
    }
  }

  /** A line of the runner's own, under -v. */
  say(text: string): void {
    if (this.verbose) this.show(Buffer.from(`${text}\n`), true);
  }
}
