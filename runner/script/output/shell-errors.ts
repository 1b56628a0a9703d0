/**
 * Finds the shell's own error messages in what a script prints between its tests. Such an error may mean that tests did
 * not run.
 */
import { basename } from 'node:path';
import { decodeByteString } from '../../text/decode.js';
import { HARNESS } from '../../installation.js';

const MAX_ERRORS = 5;
const LONGEST_LINE = 1000;

/** Matches a file name and a line number (`: 4: `, `: line 4: ` or `[4]: `). Another name may come between them. */
const LOCATION = /^(?:[EW]: )?(.+?)(?:\[\d+\]: |: (?:.*?: )??(?:\S+ )?\d+ ?: |: .*?\[\d+\]: )/;
/** Patterns for the shells whose messages have no file name or no line number. */
const BY_SHELL: Readonly<Record<string, RegExp>> = {
  mksh: /^[EW]: .*: inaccessible or not found/,
  yash: /^(?:\.|eval|cd|\[|test|shift|export|set|unset|read): |^\S+:\d+: syntax error/,
  zsh: /^(?:[^\s:.]+|[^:]*\/[^:]*|\(eval\)):(?:[^\s:\d]+:)?\d+: |^\S+: command not found: /,
};
/**
 * Matches messages that are not errors of the script: from look-ups such as `type`, warnings, job notices and broken
 * pipes.
 */
const HARMLESS =
  /(?:^|: ?)(?:type|hash|command|whence|kill|wait|ulimit|unalias|warning):|: +\d+:? +[A-Z][a-z]+(?: |$)|I\/O error|[Bb]roken pipe/;
const NOT_FOUND = /(\w+): (?:command |inaccessible or )?not found$|command not found: (\w+)|no such command [`'](\w+)/;

export class ShellErrors {
  readonly lines = new Set<string>();
  /** The test functions among the commands that were not found. */
  readonly missingFunctions = new Set<string>();
  /** True while a test or the library is running, and after the last test. */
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
      if (line.includes(': ') && this.lines.size < MAX_ERRORS) this.take(decodeByteString(line.slice(0, LONGEST_LINE)));
    }
  }

  private take(line: string): void {
    if (HARMLESS.test(line)) return;
    const name = NOT_FOUND.exec(line)?.slice(1).find(Boolean) ?? '';
    const file = LOCATION.exec(line)?.[1];
    if (/^test_|expect_?(succ|fail|unst)/.test(name)) this.missingFunctions.add(name);
    else if (file?.startsWith(HARNESS)) this.lines.add(line.slice(LOCATION.exec(line)?.[0].length));
    else if ((file && this.isOwn(basename(file))) || BY_SHELL[this.shell]?.test(line)) this.lines.add(line);
  }
}
