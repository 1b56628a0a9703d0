/** Private types for the rules that check the error messages of a run. See docs/internals/run-time-rules.md. */
import type { Definition, Location, Severity } from '../plugin.js';
import type { Link, PreparedBody } from './probes.js';

/** A line of output that has the form of an error message. */
export interface ErrorMessage {
  /** The message. One from the shell has no file name or line number. */
  readonly text: string;
  /** The name that the message starts with, such as `grep`. Undefined for a message from the script's own shell. */
  readonly program: string | undefined;
  /** Whether a command was not found, a file could not be opened, or something else went wrong. */
  readonly kind: 'not-found' | 'file' | 'other';
  /** The command or the file that the message names. A few words may come before a file's name. */
  readonly subject: string;
}

export interface TestError extends ErrorMessage {
  /** The index of the last link that had reported its start. */
  readonly link: number;
  /** True if the harness detected the error itself, so that it is real wherever the command's output went. */
  readonly certain?: boolean;
}

/** A test that passed, or failed as expected, and the errors that occurred while it ran. */
export interface TestWithErrors {
  readonly body: Buffer;
  readonly definition: Definition | undefined;
  readonly prepared: PreparedBody;
  readonly passed: boolean;
  readonly errors: readonly TestError[];
}

/** A finding that comes from running a script. */
export interface RunFinding {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: string;
  readonly at: Location;
  /** The command that caused the error. */
  readonly command: Link;
  /** Its exit status, if that is known. */
  readonly status?: number | undefined;
}
