/** Collects the error messages in the output of the running test. */
import type { ErrorMessage, TestError } from '../../language/errors.js';
import { decodeByteString } from '../../text/decode.js';
import { errorPrefilter, parseProgramError, parseShellError } from './error-messages.js';

const MAX_ERRORS = 100;
const LONGEST_LINE = 1000;
const NEWLINE = 0x0a;
/** Matches text such as the Makefile rule "test: all". An error that starts with `test:` quotes the argument. */
const PLAIN_TEST_LABEL = /^test: (?!.*[`'\u2018].*['\u2019])/;
const NONE: readonly TestError[] = [];

export class TestErrors {
  /** Returns whether a line starts as the messages of the script's own shell do. */
  isFromShell: (line: string) => boolean = () => false;
  private found = NONE;
  /** The end of the output, after the last newline. Programs write one message in several pieces. */
  private partial = '';
  private prefilter: RegExp | undefined;

  /** `programs` are those whose messages a rule may use. */
  constructor(private readonly programs: readonly string[]) {}

  get all(): readonly TestError[] {
    return this.found;
  }

  /** Reads output that was printed after the link with the index `link` had started. */
  add(chunk: Buffer, link: number): void {
    const end = chunk.lastIndexOf(NEWLINE) + 1;
    // Every message has a colon, and this search is much faster than any other.
    if (end > 0 && (this.partial !== '' || chunk.includes(':')))
      this.addLines(this.partial + chunk.toString('latin1', 0, end), link);
    const rest = chunk.toString('latin1', Math.max(end, chunk.length - LONGEST_LINE));
    this.partial = end > 0 ? rest : (this.partial + rest).slice(-LONGEST_LINE);
  }

  /** Drops output that did not end in a newline, so that it cannot hide the start of the next command's message. */
  newLink(): void {
    this.partial = '';
  }

  clear(): void {
    this.found = NONE;
    this.partial = '';
  }

  private addLines(text: string, link: number): void {
    const prefilter = (this.prefilter ??= errorPrefilter(this.programs));
    if (this.found.length >= MAX_ERRORS || !prefilter.test(text)) return;
    for (const line of text.split('\n')) {
      if (this.found.length >= MAX_ERRORS) return;
      const error = line.length <= LONGEST_LINE && prefilter.test(line) && this.parse(decodeByteString(line));
      if (error && !this.found.some((each) => each.link === link && each.text === error.text))
        this.found = [...this.found, { ...error, link }];
    }
  }

  private parse(line: string): ErrorMessage | undefined {
    if (PLAIN_TEST_LABEL.test(line)) return undefined;
    const error = (this.isFromShell(line) ? parseShellError(line) : undefined) ?? parseProgramError(line);
    return error?.program === undefined || error.program === 'test' || this.programs.includes(error.program)
      ? error
      : undefined;
  }
}
