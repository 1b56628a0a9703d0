/** The events that reporters receive. Their secrets have already been removed: see redaction/. */
import type { NeverSet, ScriptFacts } from '../language.js';
import type { Excerpt, Link, SourceLine } from '../language/probes.js';
import type { Location } from '../plugin.js';

export interface Reporter {
  /** Adds an event to the report. Throws an error that names the file if the report cannot be written. */
  report(event: RunEvent): void;
}

/**
 * Something that happened in a run. The events of scripts that run in parallel are interleaved. A script that never
 * starts, because the run stopped early, has no events.
 */
export type RunEvent =
  /** The run has started. `seed` is the seed that the scripts were shuffled with. */
  | {
      readonly kind: 'run-start';
      readonly scripts: readonly PlannedScript[];
      readonly shard?: Shard | undefined;
      readonly seed?: string | undefined;
    }
  | { readonly kind: 'script-start'; readonly script: PlannedScript }
  /** A shell script has been linted and is about to run. `facts` is undefined if it could not be parsed. */
  | {
      readonly kind: 'inspected';
      readonly script: PlannedScript;
      readonly configFiles: readonly string[];
      readonly facts: ScriptFacts | undefined;
    }
  | { readonly kind: 'result'; readonly script: PlannedScript; readonly result: Result }
  /**
   * A problem that does not fail the run: a lint warning, a leftover process, or a failure that passed on a retry. The
   * last kind comes before the script's results.
   */
  | {
      readonly kind: 'warning';
      readonly script: PlannedScript;
      readonly warning: Diagnostics;
      readonly flaky?: Flaky | undefined;
    }
  /**
   * What a script prints outside its tests and, under `-v`, inside them. `bytes` is redacted, and can end anywhere.
   * If there is `live`, the terminal shows that instead: it is the unredacted output of `-v`, and must never be stored.
   */
  | { readonly kind: 'output'; readonly script: PlannedScript; readonly bytes: Buffer; readonly live?: Buffer }
  /** A script has ended. `skipped` is the reason, if it skipped all its tests. */
  | {
      readonly kind: 'script-end';
      readonly script: PlannedScript;
      readonly ms: number;
      readonly skipped?: string | undefined;
    }
  /**
   * The run has ended. `stopped` says why some scripts were not started. `rerun` is the command that reruns the
   * failures.
   */
  | {
      readonly kind: 'run-end';
      readonly ms: number;
      readonly stopped?: string | undefined;
      readonly rerun?: string | undefined;
      readonly lint?: LintSummary | undefined;
      readonly missing?: readonly Missing[] | undefined;
      readonly updates?: UpdateSummary | undefined;
    };

/** A prerequisite, and the number of tests that were skipped because it was missing. */
export interface Missing {
  readonly name: string;
  readonly tests: number;
  readonly neverSet: NeverSet | undefined;
}

/** What `--update` did. */
export interface UpdateSummary {
  /** Whether the files were written. False under `--diff`. */
  readonly written: boolean;
  /** The source of each expectation that was changed. */
  readonly updated: readonly Location[];
  /** The comparisons whose expectation was left as it is. */
  readonly declined: readonly { readonly at: Location; readonly reason: string }[];
}

export interface LintSummary {
  /** How many findings of the run's scripts are suppressed. */
  readonly suppressed: number;
  /** Says how many suppressions match no finding, and how to remove them. */
  readonly unused?: string | undefined;
  /** Says which scripts could not be fully checked, because they load code that lint cannot read. */
  readonly unreadCode?: string | undefined;
  /** What the user can do next. Empty unless the run has failures and all of them are lint findings. */
  readonly suggestions: readonly Suggestion[];
}

export interface Suggestion {
  readonly purpose: string;
  readonly command: string;
}

export interface PlannedScript {
  /** The script's position in the list of `run-start`, which is the order of the report. */
  readonly index: number;
  readonly path: string;
  /** The directory in which its test-results/ and out/ folders are created. */
  readonly outputDirectory?: string | undefined;
  /** How long it took last time. */
  readonly expectedMs?: number | undefined;
  /** Under `--tee` and `-V`, the path of its log without the extension. */
  readonly log?: string | undefined;
}

/** A test that failed in a script's first run, and the retry, counted from 1, in which the script passed. */
export interface Flaky extends Pick<Result, 'number' | 'title'> {
  readonly retry: number;
}

export interface Shard {
  /** The shard's number, from 1 to `count`. */
  readonly index: number;
  readonly count: number;
  /** A hash that is equal for all shards of the same scripts with the same timings. */
  readonly suite: string;
  /** For each script's path, its position in the report of a run without shards. */
  readonly places: ReadonlyMap<string, number>;
}

export const KNOWN_BREAKAGE = 'known breakage';
/** The reason for skipping a test that comes after those that `FILE:LINE` selects. */
export const AFTER_SELECTED = 'after the selected test';

export type Verdict =
  | { readonly kind: 'pass' }
  | { readonly kind: 'skip'; readonly reason: string }
  /** A known breakage that still fails. */
  | { readonly kind: 'todo'; readonly reason: string }
  /** A known breakage that passes: `ok … # TODO known breakage vanished`, and the run fails. */
  | { readonly kind: 'vanished'; readonly diagnostics: Diagnostics }
  | { readonly kind: 'fail'; readonly diagnostics: Diagnostics };

/** The result of one test. Its text may contain any character; bytes that were not UTF-8 are already `\xNN`. */
export interface Result {
  /** Counted from 1 in each script. */
  readonly number: number;
  readonly title: string;
  readonly verdict: Verdict;
  /**
   * True if the script itself is at fault, as with a lint error. `--invert-exit-code` does not excuse such a failure.
   */
  readonly broken?: boolean | undefined;
  /** True if the test ran only because it comes before one that `FILE:LINE` selects. */
  readonly setUp?: boolean | undefined;
  readonly ms: number;
}

/** The explanation of why a command failed. Values are quoted as a shell would read them. */
export interface Cause {
  /** The innermost failed command, if it is `test` or `[`, with its arguments as they were expanded. */
  readonly expanded?: string | undefined;
  /** Lines such as `n=4`: first for that command, then for the calls that led to it. */
  readonly values?: readonly string[] | undefined;
  /** The call stack from that command to the test's body, if the command is inside a function. */
  readonly stack?: readonly Frame[] | undefined;
  readonly files?: readonly ShownFile[] | undefined;
  readonly excerpt?: Excerpt | undefined;
}

export interface Frame extends Link {
  /** The function that it is in. */
  readonly helper?: string | undefined;
}

export interface ShownFile {
  /** Its name, and its size or why it is not shown. */
  readonly heading: string;
  readonly text: string;
}

export interface Diagnostics extends Cause {
  readonly message: string;
  /** The lint rule, or `exit-117`. */
  readonly rule?: string | undefined;
  /** The location of the first finding, or else of the test's definition. */
  readonly at?: Location | undefined;
  /** The command of the `&&` chain that failed, or that was running when the test was stopped. */
  readonly command?: Link | undefined;
  readonly status?: number | undefined;
  /** The source with a mark at each finding, or a body that was built at run time, with lines numbered from 1. */
  readonly source?: readonly SourceLine[] | undefined;
  /** The findings as a compiler would show them, for a terminal to show in place of `source`. */
  readonly caret?: ((colour: boolean) => string) | undefined;
  /** Standard output and error, in order. Of long output, only the start and the end are kept. */
  readonly output?: string | undefined;
  /** The kept trash directory. */
  readonly trash?: string | undefined;
  /** A shell command that runs the test again. */
  readonly rerun?: string | undefined;
  /** A shell command that fixes the findings. */
  readonly fix?: string | undefined;
  /** A shell command that changes the expectation of the failed comparison to match the output. */
  readonly update?: string | undefined;
}

export function isFailure(verdict: Verdict): verdict is Extract<Verdict, { diagnostics: Diagnostics }> {
  return verdict.kind === 'fail' || verdict.kind === 'vanished';
}
