/** Private types for instrumenting test bodies and functions, so that a failure can be located and explained. */

import type { Location } from '../plugin.js';

/** Shell commands that tell the runner how far a body got. Each is silent and leaves `$?` as it was. */
export interface Marks {
  /** Says that link `index` is about to start. */
  enter(index: number): string;
  /** Says that the link entered last has just failed with `$?`, before a `|| return 1` hides that status. */
  readonly failed: string;
  /** Follows a failure inside the negated link `index`, and says if the first of `words` names no command. */
  negated(index: number, words: string): string;
  /** Cheaper marks, which show in a trace and set variables. A body has these or `enter`. Absent under `-x`. */
  readonly light?: LightMarks | undefined;
  /** Whether the shell runs the last command of any subshell in place of that subshell, so that nothing may follow it. */
  readonly hasTailCalls: boolean;
  /** Absent under `--no-explain`. */
  readonly probes?: Probes | undefined;
}

export interface LightMarks {
  enter(index: number): string;
  /** Costs no system call, and sets `$?` to 0. Only for a link that cannot hang, outside any subshell. */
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
  /** Keeps commands out of the output of `set -x`. */
  hide(commands: string): string;
  /**
   * Makes commands do nothing but keep `$?` in any shell other than the script's own. Every probe in a function needs
   * this, because a function can be exported or printed and then run by another shell.
   */
  inOwnShell(commands: string): string;
  /** Stands last in a body that has `LightMarks.pass`. If `$?` is not 0, it runs `PreparedBody.lateProbe`. */
  readonly late: string;
  /**
   * Pushes a frame with the variables and the directory. A failure is followed into the function that `callee`
   * names.
   */
  push(place: ProbeId, callee: string, variables: readonly string[]): string;
  pop(place: ProbeId): string;
  /** Says that the command has failed with `$?`, unless that is 0. */
  failed(place: ProbeId, variables: readonly string[], files: readonly string[], words: readonly string[]): string;
  /** Says that a `return` or an `exit` is about to give `status`. */
  leaving(place: ProbeId, variables: readonly string[], status: string): string;
  /** The pieces of a wrapper function for `test`, which records arguments that must not be expanded twice. */
  readonly testWrapper: {
    readonly name: string;
    /** Follows its definition, and brings back the `$?` that `push` saw. */
    readonly resume: string;
    /** Keeps the function's arguments. */
    readonly keep: string;
    /** The word by which `failed` is given them. */
    readonly kept: string;
  };
  /** After `locate`, the word `located` names what to source in place of `file`. Two must never run at once. */
  readonly source: { locate(file: string): string; readonly located: string };
}

/** A file with probes in its functions. It has the same lines as the original. */
export interface InstrumentedFile {
  readonly content: Buffer;
  /** Undefined if the file does not start with a word that can be an alias. */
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
  /** Letters and digits, by which `PreparedBody.site` knows it. */
  readonly id: string;
  /** The function that contains it or, in a body, the number of frames around it. */
  readonly owner: string | number;
}

/** A command that has probes. */
export interface ProbeSite {
  readonly link: Link;
  /** The function that it is in; or in a body, the index of its link. */
  readonly owner: string | number;
  readonly excerpt: Excerpt | undefined;
  /** The variables that its probes record. */
  readonly variables: readonly string[];
  /** What its words are the arguments of: a command such as `test`, or `$@`. */
  readonly wordsOf?: string | undefined;
  /** True for brackets or a loop, which have probes only for their redirections. */
  readonly compound: boolean;
  /** What follows its failure: nothing, something else that fails, or an `exit`. */
  readonly followedBy: 'none' | 'failure' | 'exit';
}

export interface PreparedBody {
  /**
   * How to put the body to the exit-117 check.
   * - `plain`: as it is.
   * - `grouped`: in braces, for it is sound though not one `&&` chain.
   * - `isolated`: in a subshell, for the check may run a part of it.
   * - `none`: not at all, for it holds no command.
   */
  readonly check: 'plain' | 'grouped' | 'isolated' | 'none';
  /** True if a here-doc in it is never closed, which the shell may only call a syntax error. */
  readonly unclosedHeredoc?: boolean | undefined;
  /** The body with marks in it, to run in its place. */
  readonly marked?: Buffer | undefined;
  /** Asked only when a test fails. Link 0 counts as entered when the body starts. */
  link(index: number): Link | undefined;
  excerpt?(index: number): Excerpt | undefined;
  /** Returns whether the command at `offset` can run while `index` is the last link that has reported its start. */
  mayRunDuring?(index: number, offset: number): boolean;
  /** The probe for a link that has just failed, if it has none in `marked`. The shell has run nothing since. */
  lateProbe?(index: number): Buffer | undefined;
  /** A site of this body, or of any function that has been given probes. Asked only when a test fails. */
  site?(id: string): ProbeSite | undefined;
}

/** One command of a body's chain. */
export interface Link {
  readonly text: string;
  /** Absent for a body that was built at run time. */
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
