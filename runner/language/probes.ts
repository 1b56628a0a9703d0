/** Private types for instrumenting test bodies and functions, so that a failure can be located and explained. */

import type { Location } from '../plugin.js';

/**
 * Shell commands that tell the runner how far a body got. Each prints nothing and leaves `$?` as it was. A link is one
 * command of the body's `&&` chain.
 */
export interface Marks {
  /** Returns the command that reports that link `index` is about to start. */
  enter(index: number): string;
  /** The command that reports that the current link has failed with `$?`, before a `|| return 1` hides that status. */
  readonly failed: string;
  /**
   * Returns the command to run after a failure inside the negated link `index`. It reports if the first of `words` is
   * not an existing command.
   */
  negated(index: number, words: string): string;
  /** Cheaper marks, which show in a trace and set variables. A body has these or `enter`. Absent under `-x`. */
  readonly light?: LightMarks | undefined;
  /** Whether the shell runs the last command of any subshell in place of that subshell, so that nothing may follow it. */
  readonly hasTailCalls: boolean;
  /** Whether `set -x` also prints redirections, as in mksh, so that no inserted command can be hidden from it. */
  readonly tracesRedirections: boolean;
  /** The commands that record why a command failed. Absent under `--no-explain`. */
  readonly probes?: Probes | undefined;
}

export interface LightMarks {
  enter(index: number): string;
  /**
   * Returns a mark that makes no system call, and sets `$?` to 0. Only for a link that cannot hang, outside any
   * subshell.
   */
  readonly pass?: ((index: number) => string) | undefined;
}

/**
 * Shell commands that gather what explains a failure. Each leaves `$?` as it was, but shows under `set -x` unless it
 * is hidden. Words are shell text, and have no effect when they are expanded.
 */
export interface Probes {
  /** Whether the run is under `-x`. */
  readonly traced: boolean;
  /** The same as `Marks.hasTailCalls`. */
  readonly hasTailCalls: boolean;
  /** The same as `Marks.tracesRedirections`. */
  readonly tracesRedirections: boolean;
  /** Keeps commands out of the output of `set -x`. */
  hide(commands: string): string;
  /**
   * Makes commands do nothing but keep `$?` in any shell other than the script's own. Every probe in a function needs
   * this, because a function can be exported or printed and then run by another shell.
   */
  inOwnShell(commands: string): string;
  /** The last command of a body that uses `LightMarks.pass`. If `$?` is not 0, it runs `PreparedBody.lateProbe`. */
  readonly late: string;
  /**
   * Returns the command that pushes a frame with the variables and the directory. The probes in the function that
   * `callee` names are then active.
   */
  push(place: ProbeId, callee: string, variables: readonly string[]): string;
  pop(place: ProbeId): string;
  /** Returns the command that records a failure with the status `$?`, unless that is 0. */
  failed(place: ProbeId, variables: readonly string[], files: readonly string[], words: readonly string[]): string;
  /** Returns the command that records that a `return` or an `exit` is about to give `status`. */
  leaving(place: ProbeId, variables: readonly string[], status: string): string;
  /** `report` sends the runner the values of the script's secret-looking variables, whose names `isName` recognises. */
  readonly secrets: { readonly report: string; readonly isName: (name: string) => boolean };
  /** The pieces of a wrapper function for `test`, which records arguments that must not be expanded twice. */
  readonly testWrapper: {
    readonly name: string;
    /** The command that follows the wrapper's definition. It restores the `$?` that `push` saw. */
    readonly resume: string;
    /** The command that saves the wrapper's arguments. */
    readonly keep: string;
    /** The word that passes the saved arguments to `failed`. */
    readonly kept: string;
  };
  /**
   * The code for sourcing an instrumented copy. After the command `locate`, the word `located` names what to source in
   * place of `file`. Two `locate` commands must never run at once.
   */
  readonly source: { locate(file: string): string; readonly located: string };
}

/** A file with probes in its functions. It has the same lines as the original. */
export interface InstrumentedFile {
  readonly content: Buffer;
  /** The file's first word. Undefined if that word cannot be an alias. */
  readonly firstWord: FirstWord | undefined;
  /** Whether the file could find out its own name in a shell other than bash. It must then be loaded under that name. */
  readonly needsOwnName: boolean;
}

/** The first word of a file's first command. Nothing before it is instrumented. */
export interface FirstWord {
  readonly word: string;
  readonly offset: number;
}

/** Identifies a probe. */
export interface ProbeId {
  /** The id to pass to `PreparedBody.site`. It consists of letters and digits. */
  readonly id: string;
  /** The function that contains it or, in a body, the number of frames around it. */
  readonly owner: string | number;
}

/** A command that has probes. */
export interface ProbeSite {
  readonly link: Link;
  /** The name of the function that contains the command or, in a body, the index of its link. */
  readonly owner: string | number;
  readonly excerpt: Excerpt | undefined;
  /** The variables that its probes record. */
  readonly variables: readonly string[];
  /** What the recorded words are: the arguments of a command such as `test`, or `$@`. */
  readonly wordsOf?: string | undefined;
  /** True for brackets or a loop, which have probes only for their redirections. */
  readonly compound: boolean;
  /** What follows its failure: nothing, something else that fails, or an `exit`. */
  readonly followedBy: 'none' | 'failure' | 'exit';
}

export interface PreparedBody {
  /**
   * How the shell runs the exit-117 check on the body.
   * - `plain`: as it is.
   * - `grouped`: in braces, because it is correct although it is not one `&&` chain.
   * - `isolated`: in a subshell, because the check may run a part of it.
   * - `none`: not at all, because it contains no command.
   */
  readonly check: 'plain' | 'grouped' | 'isolated' | 'none';
  /** True if the body has a here-doc that is never closed. The shell may report that only as a syntax error. */
  readonly unclosedHeredoc?: boolean | undefined;
  /** The body with marks inserted, which runs instead of the original. */
  readonly marked?: Buffer | undefined;
  /**
   * Returns the link with this index. It is called only when a test fails. Link 0 counts as started when the body
   * starts.
   */
  link(index: number): Link | undefined;
  excerpt?(index: number): Excerpt | undefined;
  /** Returns whether the command at `offset` can run while `index` is the last link that has reported its start. */
  mayRunDuring?(index: number, offset: number): boolean;
  /** Returns the probe for a link that has just failed, if it has none in `marked`. The shell has run nothing since. */
  lateProbe?(index: number): Buffer | undefined;
  /** Returns the command with this probe id, in this body or in any function. It is called only when a test fails. */
  site?(id: string): ProbeSite | undefined;
}

/** One command of a body's chain. */
export interface Link {
  readonly text: string;
  /** Where the command is written. Absent for a body that was built at run time. */
  readonly at?: Location | undefined;
}

/** The lines of a file around a command, which starts on `line`. */
export interface Excerpt {
  readonly line: number;
  readonly lines: readonly SourceLine[];
}

export interface SourceLine {
  readonly line: number;
  readonly text: string;
}
