/** The one stream of results that reporters see. */
import type { NeverSet } from '../language.js';
import type { Excerpt, Link, SourceLine } from '../language/probes.js';
import type { Location } from '../plugin.js';

export interface Reporter {
  /** Throws, naming the file, if the report cannot be written. */
  report(event: RunEvent): void;
}

/**
 * Events come as they happen, so those of scripts that run side by side are interleaved.
 * A script that is never started, because the run was cut short, has no events.
 */
export type RunEvent =
  /** `seed` is what the scripts were shuffled with. */
  | {
      readonly kind: 'run-start';
      readonly scripts: readonly PlannedScript[];
      readonly shard?: Shard | undefined;
      readonly seed?: string | undefined;
    }
  | { readonly kind: 'script-start'; readonly script: PlannedScript }
  | { readonly kind: 'result'; readonly script: PlannedScript; readonly result: Result }
  /** Fails nothing: a lint warning, a leftover process or, before the script's results, a failure that a retry made good. */
  | {
      readonly kind: 'warning';
      readonly script: PlannedScript;
      readonly warning: Diagnostics;
      readonly flaky?: Flaky | undefined;
    }
  /** What a script prints outside its tests and, under `-v`, inside them: any bytes, cut anywhere. */
  | { readonly kind: 'output'; readonly script: PlannedScript; readonly bytes: Buffer }
  /** `skipped` is the reason, if the script skipped all its tests. */
  | {
      readonly kind: 'script-end';
      readonly script: PlannedScript;
      readonly ms: number;
      readonly skipped?: string | undefined;
    }
  /** `stopped` says why some scripts were not started. `rerun` is the command that reruns the failures. */
  | {
      readonly kind: 'run-end';
      readonly ms: number;
      readonly stopped?: string | undefined;
      readonly rerun?: string | undefined;
      readonly lint?: LintSummary | undefined;
      readonly missing?: readonly Missing[] | undefined;
    };

/** A prerequisite, and how many tests were skipped for want of it. */
export interface Missing {
  readonly name: string;
  readonly tests: number;
  readonly neverSet: NeverSet | undefined;
}

export interface LintSummary {
  /** How many findings of the run's scripts are suppressed. */
  readonly suppressed: number;
  /** Empty, unless the run has failures and all of them are lint's. */
  readonly waysOn: readonly WayOn[];
}

export interface WayOn {
  readonly purpose: string;
  readonly command: string;
}

export interface PlannedScript {
  /** Its place in `run-start`'s list, which is the order of the report. */
  readonly index: number;
  readonly path: string;
  /** Where its test-results/ and out/ go. */
  readonly outputDirectory?: string | undefined;
  /** How long it took last time. */
  readonly expectedMs?: number | undefined;
  /** Under `--tee` and `-V`, the path of its log, less the extension. */
  readonly log?: string | undefined;
}

/** A test that failed in a script's first run, and the retry, counted from 1, in which the script passed. */
export interface Flaky extends Pick<Result, 'number' | 'title'> {
  readonly retry: number;
}

export interface Shard {
  /** From 1 to `count`. */
  readonly index: number;
  readonly count: number;
  /** The same for shards that were cut from the same scripts in the same way. */
  readonly suite: string;
  /** For each path, its place in the report of a run that is not sharded. */
  readonly places: ReadonlyMap<string, number>;
}

export const KNOWN_BREAKAGE = 'known breakage';

export type Verdict =
  | { readonly kind: 'pass' }
  | { readonly kind: 'skip'; readonly reason: string }
  /** A known breakage that still fails. */
  | { readonly kind: 'todo'; readonly reason: string }
  /** A known breakage that passes: `ok … # TODO known breakage vanished`, and the run fails. */
  | { readonly kind: 'vanished'; readonly diagnostics: Diagnostics }
  | { readonly kind: 'fail'; readonly diagnostics: Diagnostics };

/** All text here is the user's and may hold any character; bytes that were not UTF-8 are already `\xNN`. */
export interface Result {
  /** Counted from 1 in each script. */
  readonly number: number;
  readonly title: string;
  readonly verdict: Verdict;
  /** The failure is a fault of the script and not an outcome of a test, so `--invert-exit-code` leaves it one. */
  readonly broken?: boolean | undefined;
  readonly ms: number;
}

/** Why a command failed. Secrets are already masked, and values quoted as a shell would read them. */
export interface Cause {
  /** The innermost failed command, if it is `test` or `[`, with its arguments as they were expanded. */
  readonly expanded?: string | undefined;
  /** Lines such as `n=4`, for that command and then for the calls round it. */
  readonly values?: readonly string[] | undefined;
  /** From that command out to the body, if it is inside a function. */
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
  /** The first finding, or else the test's definition. */
  readonly at?: Location | undefined;
  /** The command of the chain that failed, or that was running when the test was cut short. */
  readonly command?: Link | undefined;
  readonly status?: number | undefined;
  /** Annotated source; or a body that was built at run time, numbered from 1. */
  readonly source?: readonly SourceLine[] | undefined;
  /** The findings as a compiler would show them, for a terminal to show in place of `source`. */
  readonly caret?: ((colour: boolean) => string) | undefined;
  /** Standard output and error in order; if long, its start and end with a line that says how much was cut. */
  readonly output?: string | undefined;
  /** The kept trash directory. */
  readonly trash?: string | undefined;
  /** A shell command that runs the test again. */
  readonly rerun?: string | undefined;
  /** A shell command that mends the findings. */
  readonly fix?: string | undefined;
}

export function isFailure(verdict: Verdict): verdict is Extract<Verdict, { diagnostics: Diagnostics }> {
  return verdict.kind === 'fail' || verdict.kind === 'vanished';
}
