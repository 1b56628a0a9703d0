/**
 * A run of the focused script from the top, that is, from its first line and not from a checkpoint. It ends its report
 * after the focused test, and then waits.
 */
import { Keeper, type Waiting } from '../checkpoint/keeper.js';
import type { CommandLine } from '../cli/arguments.js';
import { runCommand } from '../cli/run-command.js';
import { now } from '../clock.js';
import type { Host } from '../command.js';
import { isFailure, type Reporter, type Result, type RunEvent } from '../report/events.js';
import type { BeforeTestHook, HookContext, ReadyTest } from '../script/before-test.js';
import type { Job } from '../script/job.js';
import { readScript } from '../script/process/script-file.js';
import { ScriptLint } from '../script/verdicts/lint.js';
import { hasPassed } from '../suite/run-suite.js';

/**
 * How long a script may continue when a newer run is waiting. Stopping it at once would skip its clean-up code, and
 * watch mode starts some of these runs without a request from the user.
 */
const GRACE_MS = 5000;

export interface TopRunOptions {
  readonly given: CommandLine;
  readonly host: Host;
  readonly script: string;
  /** The focused test's number, if it is not selected by its location. */
  readonly number: number | undefined;
  readonly keepsCheckpoint: boolean;
  /** Whether the report is printed only when `showReport` is called. */
  readonly quiet: boolean;
  /** Receives every event. */
  readonly reporter: Reporter;
  prepare(job: Job): Job;
  warn(message: string): void;
  signalled(status: number): void;
}

export class TopRun {
  /** Resolves when the script waits at its checkpoint, or has ended. */
  readonly reported: Promise<void>;
  /** The job, and the content of its script when the run started. */
  started: { readonly job: Job; readonly content: Buffer } | undefined;
  waiting: Waiting | undefined;
  /** Why there is no checkpoint. */
  notKept: string | undefined;
  /** Whether the focused test has run, and nothing has failed. */
  passed = false;
  readonly results = new Map<number, Result>();
  /** The results so far, including those that come after the end of the report. */
  readonly allResults: Result[] = [];
  /** The time until the report ended. */
  ms = 0;

  private readonly start = now();
  private readonly startedAt = Date.now();
  private readonly cancel = new AbortController();
  private readonly ended: Promise<void>;
  private reporters: readonly Reporter[] = [];
  private unprinted: RunEvent[] | undefined;
  private reportHasEnded = false;
  private hook: { readonly context: HookContext; readonly keeper: Keeper } | undefined;
  private halted = false;
  private reachedTest = false;
  private hasOldBody = false;
  private oldBodyTimer: NodeJS.Timeout | undefined;
  private onWaiting = (): void => undefined;
  private resume = (): void => undefined;

  constructor(private readonly options: TopRunOptions) {
    this.unprinted = options.quiet ? [] : undefined;
    const waits = new Promise<void>((resolve) => (this.onWaiting = resolve));
    this.ended = this.run().finally(() => (this.waiting = undefined));
    this.reported = Promise.race([waits, this.ended]).finally(() => {
      this.ms = now() - this.start;
      clearTimeout(this.oldBodyTimer);
    });
  }

  /** Whether the run has been told to stop. */
  get stopped(): boolean {
    return this.cancel.signal.aborted;
  }

  /**
   * Records the script's new content, and returns whether this run can continue. It can if the set-up is still running
   * and only a selected body has changed.
   */
  continuesWith(content: Buffer): boolean {
    const { hook, started } = this;
    if (!hook || !started || this.reachedTest || hook.keeper.readsChangedFile) return false;
    const { inspection } = hook.context;
    const { selected = [] } = new ScriptLint(inspection, [], started.job).locations ?? {};
    this.hasOldBody = selected.some((definition) => inspection?.bodyEdit(definition, content, []));
    return this.hasOldBody;
  }

  showReport(): void {
    const events = this.unprinted ?? [];
    this.unprinted = undefined;
    events.forEach((event) => this.print(event));
  }

  stop(why: string): void {
    this.cancel.abort(why);
  }

  /**
   * Lets the script continue, so that its own clean-up code runs, and waits until it has ended. `cancel` stops the
   * script, but only after a grace period.
   */
  async finish(cancel: AbortSignal): Promise<void> {
    const { script, warn } = this.options;
    const timer = setTimeout(() => {
      warn(`${cancel.aborted ? 'stopping' : 'waiting for'} the part of ${script} that comes after the focused test`);
      if (cancel.aborted) this.stop(String(cancel.reason));
      else cancel.addEventListener('abort', () => this.stop(String(cancel.reason)));
    }, GRACE_MS);
    this.waiting = undefined;
    this.resume();
    // An error before the end of the report has been thrown by `reported`.
    await this.ended
      .catch((error: unknown) => (this.reportHasEnded ? Promise.reject(error) : undefined))
      .finally(() => clearTimeout(timer));
  }

  private async run(): Promise<void> {
    const { given, host, script, prepare, keepsCheckpoint } = this.options;
    const status = await runCommand(given, host, {
      paths: [script],
      cancel: this.cancel.signal,
      ignoresSignal: () => this.reportHasEnded,
      reporters: (chosen) => {
        this.reporters = chosen;
        return [{ report: (event) => this.receive(event) }];
      },
      prepare: async (jobs) =>
        jobs.map((planned) => {
          const content = readScript(script);
          const job = prepare(planned);
          this.started = { job, content };
          if (job.attached) this.notKept = 'it may use the terminal';
          if (!keepsCheckpoint || job.attached) return job;
          return { ...job, runsFromCopy: true, beforeTest: (context) => this.createHook(context) };
        }),
      ended: (_, outcome) => {
        if (this.reportHasEnded) return;
        this.passed = hasPassed(outcome) && outcome?.unmatched.length === 0;
      },
    });
    if (status > 128) this.options.signalled(status);
  }

  private createHook(context: HookContext): BeforeTestHook {
    const { number } = this.options;
    const isSelected = (test: ReadyTest): boolean => (number === undefined ? !test.setUp : test.number === number);
    const keeper = new Keeper(context, {
      startedAt: this.startedAt,
      isSelected: (test) => {
        if (!isSelected(test)) return false;
        this.reachedTest = true;
        // The old body may hang, which may be the very thing that the edit fixes.
        if (this.hasOldBody) this.oldBodyTimer ??= setTimeout(() => this.stop('a newer run has started'), GRACE_MS);
        return true;
      },
      waitsAfter: (test) => this.waitsAfter(test, context),
      wait: (waiting) => this.wait(waiting),
      notKept: (reason) => (this.notKept = reason),
      halts: (reason) => {
        this.halted = true;
        this.options.warn(`the rest of the script did not run, because ${reason}`);
      },
    });
    this.hook = { context, keeper };
    return keeper;
  }

  /**
   * Returns whether the script should wait after this test. If more selected tests may follow, the script waits only
   * after one that has failed.
   */
  private waitsAfter({ number, definition }: ReadyTest, { inspection }: HookContext): boolean {
    const verdict = this.results.get(number)?.verdict;
    const { locations = [] } = this.started?.job ?? {};
    const isAtLocation = definition?.at.file === this.options.script && definition.at.line === locations[0]?.line;
    const isOnlyOne = locations.length === 1 && isAtLocation && !inspection?.mayRepeat(definition);
    if (this.options.number !== undefined || isOnlyOne || (verdict && isFailure(verdict))) return !this.reportHasEnded;
    this.notKept = 'the line may define several tests, and none of them has failed';
    return false;
  }

  private wait(waiting: Waiting): Promise<void> {
    const { script } = this.started?.job ?? {};
    const ms = now() - this.start;
    if (script) {
      this.print({ kind: 'script-end', script, ms });
      this.print({ kind: 'run-end', ms });
    }
    this.reportHasEnded = true;
    this.passed = ![...this.results.values()].some(({ verdict }) => isFailure(verdict));
    this.waiting = waiting;
    this.onWaiting();
    return new Promise((resolve) => (this.resume = resolve));
  }

  private receive(event: RunEvent): void {
    this.options.reporter.report(event);
    if (event.kind === 'result') this.allResults.push(event.result);
    if (!this.reportHasEnded) {
      if (event.kind === 'result') this.results.set(event.result.number, event.result);
      this.print(event);
    } else if (event.kind === 'result' && isFailure(event.result.verdict) && !this.stopped && !this.halted) {
      this.passed = false;
      const { title, verdict } = event.result;
      this.options.warn(`failed after the focused test: ${title}: ${verdict.diagnostics.message}`);
    }
  }

  private print(event: RunEvent): void {
    if (this.unprinted) this.unprinted.push(event);
    else for (const reporter of this.reporters) reporter.report(event);
  }
}
