import type { Plugin } from '../language.js';
import type { PlannedScript, RunEvent } from '../report/events.js';
import type { Interpreter } from './process/interpreter.js';
import type { Workers } from './workers.js';
import type { BeforeTestHook, HookContext } from './before-test.js';
import type { LaunchOptions } from './process/launcher.js';

export type Selection = (number: number, title: string) => boolean;

/** The options that a script can also turn on for itself, by its library's variables. */
export type Switches = Record<'verbose' | 'debug' | 'immediate' | 'trace', boolean>;

/** What the command line asks of every script. */
export interface Settings extends Readonly<Switches> {
  /** Patterns for the numbers of the tests whose output is shown. */
  readonly verboseOnly: string | undefined;
  /** Writes a log of each script; `verbose` puts the tests' output in it, and only there. */
  readonly log: 'plain' | 'verbose' | undefined;
  readonly selection: Selection | undefined;
  readonly root: string | undefined;
  readonly lib: 'auto' | 'builtin' | 'own';
  /** `--chain-lint` or `--no-chain-lint`; with neither, the script's `GIT_TEST_CHAIN_LINT` decides. */
  readonly chainLint: boolean | undefined;
  /** What followed `--`. */
  readonly libraryArguments: readonly string[];
  /** The options that a library which prints its own TAP should hear of, if it knows them. */
  readonly forwarded: readonly string[];
  /** The words that call shtest. */
  readonly self: readonly string[];
  /** The command that runs a script again, up to a test if one is named. */
  rerun(script: string, number: number | undefined): string;
}

/** One run of one script. */
export interface Job extends LaunchOptions {
  readonly script: PlannedScript;
  readonly interpreter: Interpreter;
  readonly plugins: readonly Plugin[];
  /** The part of `env` that shtest.yaml gives. */
  readonly configured: LaunchOptions['env'];
  /** Whether it starts in the caller's directory, and not in its own. */
  readonly keepCwd: boolean;
  /** False under `--no-explain`. */
  readonly explain: boolean;
  /** In seconds. */
  readonly timeout: number | undefined;
  /** Sets its trash directory and its log apart from those of other runs of the script. */
  readonly suffix?: string | undefined;
  /** Whether its trash directory has the usual name in spite of `suffix`. */
  readonly usualTrash?: boolean;
  /** Has work for the shell before each test that is to run. */
  readonly beforeTest?: (context: HookContext) => BeforeTestHook;
}

/** Cuts a run short. */
export interface Stop {
  readonly signal: NodeJS.Signals;
  readonly why: string;
  /** Whether what it cuts short is a failure. It is not when the cause is a failure elsewhere. */
  readonly fails?: boolean;
}

/** What the scripts of a run share. */
export interface Run {
  readonly settings: Settings;
  readonly workers: Workers;
  /** Aborted when there is no more time for clean-up. */
  readonly hurry: AbortSignal;
  emit(event: RunEvent): void;
}
