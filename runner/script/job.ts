import type { Language } from '../language.js';
import type { PlannedScript, RunEvent } from '../report/events.js';
import type { Interpreter } from './process/interpreter.js';
import type { Workers } from './workers.js';
import type { BeforeTestHook, HookContext } from './before-test.js';
import type { Prompt } from './pause.js';
import type { LaunchOptions } from './process/launcher.js';

export type Selection = (number: number, title: string) => boolean;

/** A position in a script, as `FILE:LINE[:COLUMN]` gives it on the command line. */
export interface ScriptLocation {
  readonly line: number;
  readonly column?: number | undefined;
}

/** The options that a script can also turn on by setting its library's variables. */
export type Switches = Record<'verbose' | 'debug' | 'immediate' | 'trace', boolean>;

/** The command-line settings that apply to every script. */
export interface Settings extends Readonly<Switches> {
  /** Patterns for the numbers of the tests whose output is shown. */
  readonly verboseOnly: string | undefined;
  /** Whether to write a log file for each script. With `verbose`, the tests' output goes to the log only. */
  readonly log: 'plain' | 'verbose' | undefined;
  readonly selection: Selection | undefined;
  readonly root: string | undefined;
  readonly lib: 'auto' | 'builtin' | 'own';
  /** `--chain-lint` or `--no-chain-lint`; with neither, the script's `GIT_TEST_CHAIN_LINT` decides. */
  readonly chainLint: boolean | undefined;
  /** The arguments after `--`, which are passed to each script. */
  readonly libraryArguments: readonly string[];
  /** The options to pass to a library that prints its own TAP, if it supports them. */
  readonly forwarded: readonly string[];
  /** The command that invokes shtest, such as `npx shtest`. */
  readonly self: readonly string[];
  /** Returns the command that reruns a script, up to the test with this number or at these locations if given. */
  rerun(script: string, test: number | readonly ScriptLocation[] | undefined): string;
  /** Returns the command that updates the expectations of `FILE` or `FILE:LINE`. Undefined under `--update`. */
  readonly update?: ((argument: string) => string) | undefined;
}

/** One run of one script. */
export interface Job extends LaunchOptions {
  readonly script: PlannedScript;
  /** Selects the tests at these locations. Earlier tests run as set-up, and later ones are skipped. */
  readonly locations?: readonly ScriptLocation[] | undefined;
  /** The size of the script's file, in bytes. */
  readonly size: number;
  readonly interpreter: Interpreter;
  readonly language: Language;
  /** The variables in `env` that come from shtest.yaml. */
  readonly configured: LaunchOptions['env'];
  /** Whether the script starts in the caller's directory instead of its own. */
  readonly keepCwd: boolean;
  /** Whether to explain failures with values, files and the call stack. False under `--no-explain`. */
  readonly explain: boolean;
  /** The time limit for each test, in seconds. */
  readonly timeout: number | undefined;
  /** A suffix for the names of the trash directory and the log, to tell them from those of other runs of the script. */
  readonly suffix?: string | undefined;
  /** If true, `suffix` is not added to the trash directory's name. */
  readonly usualTrash?: boolean;
  /** Under `--pause`, where the user types commands at the run's first failure. */
  readonly prompt?: Prompt | undefined;
  /** Whether the shell should read a copy of the script even if it has no probes, because the user may edit it. */
  readonly runsFromCopy?: boolean;
  /** The names of the helpers that compare an expected file with an actual one. */
  readonly comparisons: readonly string[];
  /** Content to run in place of the script or of a file that it sources, by real path. */
  readonly overlay?: ReadonlyMap<string, Buffer> | undefined;
  /** Creates the hook that gives the shell commands to run before each test. */
  readonly beforeTest?: (context: HookContext) => BeforeTestHook;
}

/** A request to stop a run early. */
export interface Stop {
  readonly signal: NodeJS.Signals;
  readonly why: string;
  /** Whether the interrupted tests count as failures. They do not if the run stops because of a failure elsewhere. */
  readonly fails?: boolean;
}

/** The state that all scripts of a run share. */
export interface Run {
  readonly settings: Settings;
  readonly workers: Workers;
  /** Aborted when clean-up must be skipped, such as on a second Ctrl-C. */
  readonly hurry: AbortSignal;
  /** The clock for time limits, in milliseconds. It leaves out time lost because more scripts than cores were running. */
  readonly limitClock: () => number;
  emit(event: RunEvent): void;
}
