import { Capture } from './capture.js';

/** How shells say that a command is missing; `type` is only asking. */
const NOT_FOUND = /(?<!type:) (\w+): (?:command |inaccessible or )?not found|command not found: (\w+)|no such command [`'](\w+)/g;

/** What a test that runs ahead prints first. One small write is never split between two reads. */
const NEW_TEST = Buffer.from('\x1eshtest\x1e\n');

/** What a script prints: kept for diagnostics, and shown as far as the options say. */
export class ScriptOutput {
  /** Since the running test began. */
  readonly test = new Capture();
  /** Outside the tests. */
  readonly script = new Capture();
  /** Test functions that the script called and the shell could not find. */
  readonly missingFunctions = new Set<string>();
  /** Whether the tests' output is shown at present. */
  verbose: boolean;
  private lastLine = '';

  constructor(verbose: boolean, private readonly show: (bytes: Buffer, verbose: boolean) => void) {
    this.verbose = verbose;
  }

  fromTest(chunk: Buffer): void {
    const mark = chunk.lastIndexOf(NEW_TEST);
    if (mark >= 0) this.test.clear();
    this.test.add(mark < 0 ? chunk : chunk.subarray(mark + NEW_TEST.length));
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
