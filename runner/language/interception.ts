/** Private types for the instrumentation that `shtest audit` uses to intercept calls of a program. */

import type { Location } from '../plugin.js';

/** The names that instrumented code uses to reach the harness, and what must be intercepted. */
export interface InterceptionOptions {
  /** The variable for the call path, which has a dot and a number for each call that is in progress. */
  readonly variable: string;
  /** The programs under test: names, and variables as `$NAME`. */
  readonly programs: readonly string[];
  readonly commands: {
    /** Goes before a command that may run a program without looking it up in `PATH`. */
    readonly call: string;
    /** Like `call`, for a background job. */
    readonly job: string;
    /** Prints what `eval` should run in place of its arguments. */
    readonly eval: string;
  };
  /** The functions of an adopted library that must not be redefined. Undefined with the built-in library. */
  readonly takenOver: readonly string[] | undefined;
}

/** A test's body, instrumented so that each call of a program can be intercepted and located. */
export interface InterceptedBody {
  readonly body: Buffer;
  /** The instrumented helpers. Each is to be redefined, if the shell has a function of its name. */
  readonly functions: readonly { readonly name: string; readonly definition: Buffer }[];
  /** Whether a program's path is written where no call can be intercepted, such as in a here-doc. */
  readonly hasUnreachablePath: boolean;
  /** Returns the instrumented form of code that was given to `eval`. Undefined if it needs no change. */
  instrumentEval(code: Buffer): Buffer | undefined;
  /** Says what a command line does with its word at `index`, which names a program. The words are as expanded. */
  useOfWord(words: readonly string[], index: number): WordUse;
  /** Returns the calls in a call path, innermost first. Undefined if they only check a prerequisite. */
  stack(callPath: string): readonly Frame[] | undefined;
}

export type WordUse =
  /** The program is run. `start` is the index of its command: that of the word itself, or of its interpreter. */
  | { readonly kind: 'call'; readonly start: number }
  /** The word is only data, such as a file for `cat`. */
  | { readonly kind: 'data' }
  /** The word is given to `command`, which may or may not run it. */
  | { readonly kind: 'unknown'; readonly command: string };

export interface Frame {
  /** Where the call is written. Absent in a body that was built at run time. */
  readonly at?: Location | undefined;
  /** The function that contains the call. */
  readonly helper?: string | undefined;
}
