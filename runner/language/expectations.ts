/** Private types for `--update`: finding the text that wrote an expected file, and changing it. */
import type { Definition, Location } from '../plugin.js';
import type { ByteString } from '../text/bytes.js';

/** Follows the tests of one run of a script, and answers questions about the current one. */
export interface Expectations {
  /** Makes a test the current one. Call it for each test that runs, in order. */
  begin(definition: Definition | undefined): void;
  /**
   * Returns the text that follows `NAME ()` in the definition of a function that applies to the current test.
   * `hasBuiltIn` says that the script's own library was not loaded.
   */
  functionBody(name: string, hasBuiltIn: boolean): Buffer | 'uncertain' | undefined;
  /** Finds a call of a comparison helper in the code. */
  trace(call: ComparisonCall): Comparison;
  /** Returns whether the command at `link` is a comparison whose expectation can probably be updated. */
  mayUpdate(link: Location, innermost: Location | undefined): boolean;
  /** Returns what the current test did not get to run, given that it stopped at the command at `link`. */
  remainder(link: Location | undefined, comparisonFailed: boolean): Remainder;
  /** Returns a test that did not run before the current one, and whose commands later tests may depend on. */
  skippedSetUp(): Location | undefined;
}

export interface ComparisonCall {
  readonly helper: string;
  /** Where the running command of the test's body is. */
  readonly link: Location | undefined;
  readonly files: readonly [ComparedFile, ComparedFile];
  readonly passed: boolean;
  /** Whether `$?` was not 0 when the helper was called. */
  readonly afterFailure: boolean;
}

export interface ComparedFile {
  /** The argument that names the file. `-` is standard input. */
  readonly name: ByteString;
  readonly content: ByteString;
}

export interface Comparison {
  readonly at: Location | undefined;
  /** The index of the expected file. It is 1 if the names show that the two are swapped. */
  readonly expected: 0 | 1;
  /** The reason not to update the expectation even if the files differ, as in a negated comparison. */
  readonly objection: Declined | undefined;
  /** Returns the code that wrote the expected file. */
  source(): WrittenText | CopiedFile | Declined;
  /** Returns a reason not to update a file of this name, if the script also uses it for anything but a comparison. */
  otherUse(name: ByteString): Declined | undefined;
}

export interface Declined {
  readonly kind: 'declined';
  readonly reason: string;
  /** The code that the reason is about, if that is not the comparison. */
  readonly at?: Location | undefined;
}

/** An expectation that is copied from a file that the script did not write. */
export interface CopiedFile {
  readonly kind: 'copy';
  /** Returns whether the copy's operand may name this absolute path. */
  matches(path: ByteString): boolean;
}

/** An expectation that is written in shell code, by one or more commands. */
export interface WrittenText {
  readonly kind: 'text';
  readonly at: Location;
  /** Identifies each of the commands, in the same way for every script that runs it. */
  readonly commands: readonly string[];
  /** Returns the edits that make the commands print `actual`. `common` is what it shares with the expected file. */
  rewrite(actual: ByteString, common: readonly CommonText[]): Rewritten | Declined;
}

/** A run of bytes that is the same at an offset in the expected file and at one in the actual file. */
export interface CommonText {
  readonly expected: number;
  readonly actual: number;
  readonly length: number;
}

export interface Rewritten {
  readonly kind: 'rewritten';
  readonly edits: readonly SourceEdit[];
  /** The lines of the expectation that have new text, with a NUL in place of each expansion. */
  readonly newLines: string;
}

/** Replaces the bytes from `start` to `end` of a file. */
export interface SourceEdit {
  /** One of `WrittenText.commands`. */
  readonly command: string;
  readonly file: string;
  /** The content that the offsets refer to, as a byte string. */
  readonly before: string;
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface Remainder {
  /** The first comparison that was not reached. */
  readonly comparison: Location | undefined;
  /** Whether a command that later tests may depend on failed or did not run. */
  readonly hasSetUp: boolean;
}
