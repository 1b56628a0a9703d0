/**
 * Watch mode for one test: decides whether a change needs a run from the top or only a rerun from the checkpoint, and
 * checks the results of reruns against runs from the top.
 */
import { CheckpointError } from '../checkpoint/checkpoint.js';
import type { CommandLine } from '../cli/arguments.js';
import { runUpTo } from '../cli/settings.js';
import type { Host } from '../command.js';
import { isFailure, type Reporter, type Result } from '../report/events.js';
import type { Job } from '../script/job.js';
import { readScript } from '../script/process/script-file.js';
import { locationText } from '../script/verdicts/locations.js';
import { resolve } from '../text/paths.js';
import { succeeds } from '../errors.js';
import { editedTest, runFromCheckpoint } from './checkpoint-run.js';
import { findNumbered, FollowedLocations, type NumberedTest } from './locations.js';
import { TopRun } from './top-run.js';
import type { Change } from './changes.js';

/**
 * How long to wait for another edit before a failure from the checkpoint is checked by a run from the top. There is no
 * checkpoint during that run, so the wait grows with the time that the run takes.
 */
const CHECK_AFTER = { ms: 10_000, runs: 10 };
/** The wait if the command that failed had passed in the run from the top, which may mean that the snapshot is at fault. */
const CHECK_SOON_MS = 2000;

export interface FocusOptions {
  readonly given: CommandLine;
  readonly host: Host;
  readonly script: string;
  readonly test: FollowedLocations | NumberedTest;
  /** Receives the events of runs from the top. */
  readonly reporter: Reporter;
  /** Called before each run from the top. */
  prepare(job: Job): void;
  say(message: string): void;
  /** Called with the exit status if a run was ended by a signal, or because its output was closed. */
  signalled(status: number): void;
}

export class Focus {
  /** When the latest result should be checked by a run from the top. Undefined if it needs no check. */
  checkAfterMs: number | undefined;
  private test: FocusOptions['test'];
  private top: TopRun | undefined;
  /** The script's content at the start of the latest run, unless something has changed since. */
  private content: Buffer | undefined;
  private running = false;
  /** Whether something has changed that the checkpoint depends on. */
  private needsTopRun = true;
  /** Whether a watched program or data file has changed since the set-up ran. */
  private rebuilt = false;
  /** Whether there has been any change since the last run from the top. */
  private changed = false;
  /** The last result from the checkpoint, if nothing has changed since. */
  private unconfirmed: Result | undefined;
  private differsOnSnapshot = false;
  private lastReason: string | undefined;

  constructor(private readonly options: FocusOptions) {
    this.test = options.test;
  }

  get script(): string {
    return this.options.script;
  }

  get name(): string {
    const { script, test } = this;
    if (!(test instanceof FollowedLocations)) return `test ${test.number} of ${script}, '${test.title}'`;
    return test.current.map((location) => locationText(script, location)).join(', ');
  }

  /** Whether the test has passed in a run from the top, and nothing has changed since. */
  get passed(): boolean {
    return !this.changed && this.top?.passed === true;
  }

  /** Says how the test did in its last run, as in "the test passes". */
  get state(): string {
    if (!this.passed) return 'does not pass';
    const verdicts = [...(this.top?.results.values() ?? [])].flatMap(({ setUp, verdict }) =>
      setUp ? [] : verdict.kind,
    );
    const last = verdicts.findLast((kind) => kind !== 'skip');
    return last === 'pass' ? 'passes' : last === 'todo' ? 'is a known breakage' : 'is skipped';
  }

  /** Returns whether only the script has changed, and the latest run has already read its present content. */
  hasSeen(changes: readonly Change[]): boolean {
    let same = false;
    if (changes.every((change) => this.isScript(change)))
      succeeds(() => (same = this.content?.equals(readScript(this.script)) ?? false));
    return same;
  }

  /**
   * Records changed files or, if there are none, a request to run from the top. Returns whether a run that is in
   * progress must be stopped.
   */
  notice(changes: readonly Change[] | undefined): boolean {
    const isScript = (change: Change): boolean => this.isScript(change);
    this.content = undefined;
    this.changed = true;
    this.unconfirmed = this.checkAfterMs = undefined;
    this.needsTopRun ||= !changes?.every((change) => isScript(change) || change.isProgramOrData);
    this.rebuilt ||= changes?.some((change) => !isScript(change)) ?? false;
    // The set-up is not interrupted by an edit of the body, which is run from the checkpoint afterwards.
    let continues = false;
    if (this.running && changes?.every(isScript))
      succeeds(() => (continues = this.top?.continuesWith(readScript(this.script)) ?? false));
    return !continues;
  }

  /** Runs the test after a change. `why` is shown to the user. */
  async run(why: string, cancel: AbortSignal): Promise<void> {
    const { host, say } = this.options;
    const { started, waiting } = this.top ?? {};
    const usable = !this.needsTopRun && started && waiting?.checkpoint.isValid;
    this.content = readScript(this.script);
    const test = usable && editedTest(started, waiting, this.content);
    if (!test) {
      if (why) say(`${why}: running ${this.script} from the top`);
      return this.runFromTop(cancel, false);
    }

    say(`${why}: running test ${waiting.test.number} from its checkpoint`);
    let result: Result | undefined;
    try {
      result = await runFromCheckpoint(waiting, test, { given: this.given, host, job: started.job, cancel });
    } catch (error) {
      if (!(error instanceof CheckpointError)) throw error;
      this.needsTopRun = true;
      return this.run(`the checkpoint is lost, because ${error.message}`, cancel);
    }
    if (cancel.aborted || test.kind === 'broken') return;
    if (!result || !waiting.checkpoint.isValid) {
      this.needsTopRun = true;
      return this.run('the checkpoint is lost, because a background process has ended', cancel);
    }
    this.unconfirmed = result;
    const stillFails = result.verdict.kind === 'fail' || result.verdict.kind === 'todo';
    if (stillFails) return void (this.checkAfterMs = this.delayOfCheck(result));
    say('a result from a checkpoint does not count: confirming it with a run from the top');
    await this.runFromTop(cancel, false);
  }

  /** Checks the last failure with a run from the top, whose report is shown only if it has another result. */
  async check(cancel: AbortSignal): Promise<void> {
    this.options.say('checking that the test also fails in a run from the top');
    await this.runFromTop(cancel, true);
  }

  /** Ends the script and removes its checkpoint. */
  async close(): Promise<void> {
    await this.top?.finish(AbortSignal.abort('the focus has ended'));
  }

  /** Stops the script without waiting for the rest of it to run. */
  stop(why: string): void {
    this.top?.stop(why);
  }

  private get numbered(): NumberedTest | undefined {
    return this.test instanceof FollowedLocations ? undefined : this.test;
  }

  private get given(): CommandLine {
    return focusedOptions(this.options.given, this.numbered?.number);
  }

  private isScript({ file }: Change): boolean {
    return file === resolve(this.script);
  }

  private async runFromTop(cancel: AbortSignal, quiet: boolean, mayFollow = true): Promise<void> {
    const { host, script, reporter, prepare, say, signalled } = this.options;
    const { test, unconfirmed, rebuilt, content } = this;
    this.checkAfterMs = undefined;
    this.needsTopRun = true;
    await this.top?.finish(cancel);
    if (cancel.aborted) return;

    this.needsTopRun = this.rebuilt = this.changed = false;
    const top = (this.top = new TopRun({
      ...{ given: this.given, host, script, reporter, quiet, signalled, warn: say },
      number: this.numbered?.number,
      keepsCheckpoint: !this.differsOnSnapshot,
      prepare: (job) => (prepare(job), test instanceof FollowedLocations ? test.applyTo(job) : job),
    }));
    const stop = (): void => top.stop(String(cancel.reason));
    cancel.addEventListener('abort', stop);
    this.running = true;
    try {
      await top.reported;
    } finally {
      this.running = false;
      cancel.removeEventListener('abort', stop);
    }
    if (top.stopped) return void (this.needsTopRun = true);
    if (mayFollow && (await this.followNumber(top, cancel))) return this.runFromTop(cancel, false, false);

    // The script may have been saved again just before this run read it.
    const isComparable = content && top.started?.content.equals(content);
    const real = isComparable ? unconfirmed && top.results.get(unconfirmed.number) : undefined;
    const agrees = unconfirmed && real && haveSameOutcome(unconfirmed, real);
    const othersFail = [...top.results.values()].some((each) => each !== real && isFailure(each.verdict));
    if (quiet && agrees && !othersFail) say('the test fails in the same way in a run from the top');
    else top.showReport();
    if (!real || agrees) return this.explainMissingCheckpoint(top);
    if (rebuilt) return say('the result differs from that of the checkpoint, whose set-up ran before the rebuild');
    this.differsOnSnapshot = true;
    say('the test behaves differently on a snapshot, so from now on each run starts from the top');
    await top.finish(cancel);
  }

  /** Finds a test that is selected by its number, if the run had no such test there. Returns whether it must run again. */
  private async followNumber(top: TopRun, cancel: AbortSignal): Promise<boolean> {
    const { numbered } = this;
    if (!numbered || top.results.get(numbered.number)?.title === numbered.title) return false;
    // The titles of the later tests are known only when the script has run to its end.
    await top.finish(cancel);
    const found = top.stopped ? undefined : findNumbered(numbered, top.allResults);
    top.passed = false;
    if (!found) return false;
    this.test = found;
    this.options.say(`the tests have changed: running ${this.name}, from the top`);
    return true;
  }

  private explainMissingCheckpoint({ waiting, notKept }: TopRun): void {
    const reason =
      waiting || this.differsOnSnapshot || this.state === 'is skipped'
        ? undefined
        : (notKept ?? 'the script did not reach it, ended in it, or prints its own TAP');
    if (reason && reason !== this.lastReason) this.options.say(`the test has no checkpoint, because ${reason}`);
    this.lastReason = reason;
  }

  private delayOfCheck(result: Result): number {
    const real = this.top?.results.get(result.number);
    const body = this.top?.waiting?.test.body;
    const offsetIn = (each: Result | undefined): number => {
      const command = each && failedCommand(each);
      return command === undefined ? Infinity : (body?.indexOf(command) ?? -1);
    };
    const hadPassed = offsetIn(result) >= 0 && offsetIn(result) < offsetIn(real);
    return hadPassed ? CHECK_SOON_MS : Math.max(CHECK_AFTER.ms, CHECK_AFTER.runs * (this.top?.ms ?? 0));
  }
}

/** Returns whether two runs of a test have the same verdict and, if they failed, failed at the same command. */
export function haveSameOutcome(a: Result, b: Result): boolean {
  return a.verdict.kind === b.verdict.kind && failedCommand(a) === failedCommand(b);
}

function failedCommand({ verdict }: Result): string | undefined {
  return isFailure(verdict) ? verdict.diagnostics.command?.text : undefined;
}

/** Returns the options without those that would delay or stop the script after a failure, and with a test's number. */
function focusedOptions(given: CommandLine, number: number | undefined): CommandLine {
  const ignored = ['retry', 'bail'];
  const run = number === undefined ? given.text('run') : runUpTo(given.text('run'), number);
  return {
    ...given,
    has: (name) => !ignored.includes(name) && given.has(name),
    text: (name) => (name === 'run' ? run : ignored.includes(name) ? undefined : given.text(name)),
  };
}
