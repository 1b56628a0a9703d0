/** Picks the shell's own errors out of what a script prints between its tests. Each may have cost it tests. */
import { basename } from 'node:path';
import { decodeByteString } from '../../text/decode.js';
import { HARNESS } from '../../installation.js';

const MOST = 5;
const LONGEST_LINE = 1000;

/** After a file's name: `: 4: `, `: line 4: ` or `[4]: `, perhaps behind the name of a file or a command. */
const PLACED = /^(?:[EW]: )?(.+?)(?:\[\d+\]: |: (?:.*?: )??(?:\S+ )?\d+ ?: |: .*?\[\d+\]: )/;
/** Some shells name no file, or no line. */
const BY_SHELL: Readonly<Record<string, RegExp>> = {
  mksh: /^[EW]: .*: inaccessible or not found/,
  yash: /^(?:\.|eval|cd|\[|test|shift|export|set|unset|read): |^\S+:\d+: syntax error/,
  zsh: /^(?:[^\s:.]+|[^:]*\/[^:]*|\(eval\)):(?:[^\s:\d]+:)?\d+: |^\S+: command not found: /,
};
/** A question, a warning, word of a job, or a pipe whose reader has had enough. */
const HARMLESS =
  /(?:^|: ?)(?:type|hash|command|whence|kill|wait|ulimit|unalias|warning):|: +\d+:? +[A-Z][a-z]+(?: |$)|I\/O error|[Bb]roken pipe/;
const NOT_FOUND = /(\w+): (?:command |inaccessible or )?not found$|command not found: (\w+)|no such command [`'](\w+)/;

export class ShellErrors {
  readonly lines = new Set<string>();
  /** The test functions among the commands that were not found. */
  readonly missingFunctions = new Set<string>();
  /** Set while the code that runs is a test's or the library's, or the script has no tests left to lose. */
  ignored = false;
  /** The shell's family, as the harness calls it. */
  shell = '';
  private readonly partial = { stdout: '', stderr: '' };

  /** `isOwn` says whether the script is, or sources, a file of this name. */
  constructor(private readonly isOwn: (name: string) => boolean) {}

  add(stream: 'stdout' | 'stderr', chunk: Buffer): void {
    const lines = (this.partial[stream] + chunk.toString('latin1')).split('\n');
    this.partial[stream] = lines.pop()?.slice(-LONGEST_LINE) ?? '';
    for (const line of this.ignored ? [] : lines) {
      if (line.includes(': ') && this.lines.size < MOST) this.take(decodeByteString(line.slice(0, LONGEST_LINE)));
    }
  }

  private take(line: string): void {
    if (HARMLESS.test(line)) return;
    const name = NOT_FOUND.exec(line)?.slice(1).find(Boolean) ?? '';
    const file = PLACED.exec(line)?.[1];
    if (/^test_|expect_?(succ|fail|unst)/.test(name)) this.missingFunctions.add(name);
    else if (file?.startsWith(HARNESS)) this.lines.add(line.slice(PLACED.exec(line)?.[0].length));
    else if ((file && this.isOwn(basename(file))) || BY_SHELL[this.shell]?.test(line)) this.lines.add(line);
  }
}
