/**
 * Finds the error messages in what a script prints between its tests. Such an error may mean that tests did not run.
 */
import { basename } from 'node:path';
import type { ErrorMessage } from '../../language/errors.js';
import { decodeByteString } from '../../text/decode.js';
import { HARNESS } from '../../installation.js';
import { missingCommandIn, parseProgramError } from './error-messages.js';

const MAX_ERRORS = 5;
const MAX_PROGRAM_ERRORS = 200;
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
/** Matches the file name at the start of a message, which need not have a line number. */
const FIRST_FIELD = /^(?:[EW]: )?(.+?)(?:\[\d+\]|:\d+)?: /;
/** Patterns for the shells whose messages in a test start with the name of a function or a builtin, and not of a file. */
const IN_TEST_BY_SHELL: Readonly<Record<string, RegExp>> = {
  yash: /^(?:\.|eval|\[|test): /,
  zsh: /^[^\s:./]+:(?:[^\s:\d]+:)?\d+: /,
};
/** Matches the name of a test function or a library helper, also if it is misspelt or joined to a `!`. */
const TEST_FUNCTION = /\b(?:test_\w*|\w*expect_?(?:succ|fail|unst)\w*)$/;

export class ShellErrors {
  /** The shell's own messages. */
  readonly lines = new Set<string>();
  /** The test functions among the commands that were not found. */
  readonly missingFunctions = new Set<string>();
  /** The messages that other programs wrote to standard error. */
  readonly fromPrograms: ErrorMessage[] = [];
  /** True while a test or the library is running, and after the last test that is to run. */
  ignored = false;
  /** The shell's family, as the harness calls it. */
  shell = '';
  private readonly partial = { stdout: '', stderr: '' };

  /** The names of the files that the shell has asked about before it sourced them. */
  private readonly located = new Set<string>();

  /** `isKnown` says whether the script is, or sources, a file of this name. `isComplete` says that it knows them all. */
  constructor(
    private readonly isKnown: (name: string) => boolean,
    private readonly isComplete: boolean,
  ) {}

  addSourcedFile(path: string): void {
    this.located.add(basename(path));
  }

  add(stream: 'stdout' | 'stderr', chunk: Buffer): void {
    const lines = (this.partial[stream] + chunk.toString('latin1')).split('\n');
    this.partial[stream] = lines.pop()?.slice(-LONGEST_LINE) ?? '';
    for (const line of this.ignored ? [] : lines) {
      if (line.includes(': ') && this.lines.size < MAX_ERRORS)
        this.take(decodeByteString(line.slice(0, LONGEST_LINE)), stream);
    }
  }

  /** Returns whether a line starts as the messages of the script's own shell do. */
  isFromShell(line: string): boolean {
    const file = FIRST_FIELD.exec(line)?.[1] ?? '';
    if (file.startsWith(HARNESS) || IN_TEST_BY_SHELL[this.shell]?.test(line)) return true;
    return this.isKnown(basename(file)) || this.located.has(basename(file));
  }

  /**
   * bash starts an error message with the name of the file that it is reading. If some sourced files are unknown, any
   * name that ends in .sh or .bash may be one of them.
   */
  private mayBeSourced(name: string): boolean {
    return this.isKnown(name) || (!this.isComplete && this.shell === 'bash' && /\.(ba)?sh$/.test(name));
  }

  private take(line: string, stream: 'stdout' | 'stderr'): void {
    if (HARMLESS.test(line)) return;
    const name = missingCommandIn(line) ?? '';
    const file = LOCATION.exec(line)?.[1];
    if (TEST_FUNCTION.test(name)) this.missingFunctions.add(name);
    else if (file?.startsWith(HARNESS)) this.lines.add(line.slice(LOCATION.exec(line)?.[0].length));
    else if ((file && this.mayBeSourced(basename(file))) || BY_SHELL[this.shell]?.test(line)) this.lines.add(line);
    else if (stream === 'stderr' && this.fromPrograms.length < MAX_PROGRAM_ERRORS) {
      const error = parseProgramError(line);
      if (error) this.fromPrograms.push(error);
    }
  }
}
