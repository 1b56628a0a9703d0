import { constants } from 'node:os';
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { relative, resolve } from '../text/paths.js';
import { reasonOf } from '../errors.js';
import type { Host } from '../command.js';
import { isFailure, type Reporter, type Result, type RunEvent } from '../report/events.js';
import { ReaderGone } from '../report/sink.js';
import { plural } from '../text/plural.js';
import { oneLine } from '../text/visible.js';
import { hasPassed } from '../suite/run-suite.js';
import { onSignals } from '../suite/signals.js';
import { findConfig } from '../cli/config.js';
import { isScriptFailure } from '../script/ending.js';
import type { Job } from '../script/job.js';
import { findLocations } from '../suite/discover.js';
import { banner } from './banner.js';
import { type Change, Changes } from './changes.js';
import { Focus, type FocusOptions } from './focus.js';
import { FollowedLocations } from './locations.js';
import { Keys } from './keys.js';
import { ownFiles } from './own-files.js';
import type { CommandLine } from '../cli/arguments.js';
import { namedPaths } from '../cli/choose-scripts.js';
import { isTerminal } from '../cli/host.js';
import { planJobs } from '../cli/jobs.js';
import { runCommand, warner } from '../cli/run-command.js';

const INCOMPATIBLE_OPTIONS = ['list', 'suppress-all', 'shard', 'stress', 'stress-jobs', 'stress-limit'];

/**
 * Implements `--watch`: runs the scripts, and reruns them when their files change, until the user quits. Returns the
 * exit status.
 */
export async function watchCommand(given: CommandLine, host: Host): Promise<number> {
  const other = INCOMPATIBLE_OPTIONS.find((name) => given.has(name));
  if (other) throw new Error(`--watch cannot be used with --${other}`);
  const found = await findLocations(given.paths, findConfig);
  const locations = new Map([...found].map(([script, each]) => [script, new FollowedLocations(each)]));
  const interactive = host.terminal && (await isTerminal(0));
  return new Watch({ ...given, paths: namedPaths(given) }, locations, host, interactive).run();
}

class Watch {
  private readonly changes: Changes;
  private readonly keys: Keys | undefined;
  private readonly warn: (message: string) => void;
  /** The scripts to run next, and why. */
  private readonly due = new Set<string>();
  private why = '';
  /** Whether the next run has `--update`. */
  private updates = false;
  /** The unfinished scripts of a run that a newer run interrupted. They run after the newer one. */
  private readonly postponed = new Set<string>();
  /** The scripts that did not pass in their last run. */
  private readonly failing = new Set<string>();
  /** The first test that failed in each script's last run. */
  private readonly firstFailures = new Map<string, Result>();
  private focus: Focus | undefined;
  /** A focus that the user has left, and whose script may still be waiting. */
  private formerFocus: Focus | undefined;
  private readonly reporter: Reporter = { report: (event) => this.report(event) };
  private lastScriptEndedAt = 0;
  private current: AbortController | undefined;
  private wake: (why?: 'woken' | 'idle') => void = () => undefined;
  private quitting = false;
  private signalled: number | undefined;

  /** `locations` has the tests that `FILE:LINE` selects, by the absolute path of their script. */
  constructor(
    private readonly given: CommandLine,
    private readonly locations: Map<string, FollowedLocations>,
    private readonly host: Host,
    interactive: boolean,
  ) {
    this.warn = warner(host);
    this.keys = interactive ? new Keys((key) => this.press(key)) : undefined;
    this.changes = new Changes({
      paths: given.paths,
      programs: given.list('program'),
      isOwn: ownFiles(given.text('root'), given.text('junit')),
      isUrgent: (file) => this.focus !== undefined && file === resolve(this.focus.script),
      rerun: (scripts, changes) => {
        if (this.focus?.hasSeen(changes)) return;
        const more = changes.length > 1 ? ` and ${changes.length - 1} more` : '';
        this.ask(scripts, `${relative('.', changes[0]?.file ?? '')}${more} changed`, changes);
      },
      warn: this.warn,
    });
  }

  async run(): Promise<number> {
    // A run in progress has its own signal handlers.
    onSignals(
      (signal) => this.endBy(128 + constants.signals[signal]),
      () => this.endBy(undefined),
    );
    // Node exits when nothing is pending, which would end the watch if no watcher could be started.
    const keepAlive = setInterval(() => undefined, 2 ** 30);
    try {
      this.keys?.listen();
      await this.changes.start();
      await this.runFirst();
      while (!this.quitting) await this.step();
    } finally {
      await this.formerFocus?.close();
      await this.focus?.close();
      clearInterval(keepAlive);
      this.keys?.release();
    }
    const unfinished = [this.failing, this.due, this.postponed].some((set) => this.present(set).length > 0);
    return this.signalled ?? (unfinished || this.focus?.passed === false ? 1 : 0);
  }

  private async runFirst(): Promise<void> {
    const [script, ...others] = this.changes.scripts;
    const test = script && others.length === 0 && this.locations.get(resolve(script));
    if (!test) return this.during((cancel) => this.runScripts(undefined, cancel));
    const focus = (this.focus = this.createFocus(script, test));
    await this.during((cancel) => focus.run('', cancel));
  }

  private async step(): Promise<void> {
    const { focus, formerFocus, why } = this;
    if (formerFocus) {
      await formerFocus.close();
      if (this.formerFocus === formerFocus) this.formerFocus = undefined;
      return;
    }
    const urgent = this.due.size > 0;
    if (focus && !urgent) return this.wait();
    const scripts = this.present(urgent ? this.due : this.postponed);
    (urgent ? this.due : this.postponed).clear();
    if (scripts.length === 0) return urgent ? undefined : this.wait();
    if (focus) return this.attempt([], (cancel) => focus.run(why, cancel));
    this.say(`${urgent ? why : 'resuming the interrupted run'}: running ${plural(scripts.length, 'script')}`);
    await this.attempt(scripts, (cancel) => this.runScripts(scripts, cancel));
  }

  /** Does the work of one run. If that throws, the scripts count as failing. */
  private async attempt(scripts: readonly string[], work: (cancel: AbortSignal) => Promise<void>): Promise<void> {
    try {
      await this.during(work);
    } catch (error) {
      if (error instanceof ReaderGone) throw error;
      // Keep watching, since the next save may fix the error.
      this.warn(reasonOf(error));
      for (const script of scripts) this.failing.add(script);
    }
  }

  /** Makes `work` the current run, which a save or a key can interrupt. */
  private async during(work: (cancel: AbortSignal) => Promise<void>): Promise<void> {
    const { testWrites } = this.changes;
    this.current = new AbortController();
    testWrites.runStarts(Date.now());
    try {
      await work(this.current.signal);
    } finally {
      testWrites.runEnded(this.focus ? Date.now() : this.lastScriptEndedAt);
      this.current = undefined;
      this.keys?.listen();
    }
  }

  /** Runs the given scripts, or if `paths` is undefined, those that the command line selects. */
  private async runScripts(paths: readonly string[] | undefined, cancel: AbortSignal): Promise<void> {
    const { changes, failing, postponed } = this;
    const { given, updates } = this;
    this.updates = false;
    const has = (name: string): boolean => given.has(name) || (updates && name === 'update');
    const status = await runCommand({ ...given, has }, this.host, {
      paths,
      cancel,
      reporters: (chosen) => [...chosen, this.reporter],
      prepare: async (jobs) => {
        if (!paths) await changes.include(jobs.map(({ script }) => script.path));
        this.prepare(jobs);
        return jobs.map((job) => this.locations.get(resolve(job.script.path))?.applyTo(job) ?? job);
      },
      ended: ({ script: { path } }, outcome) => {
        if (cancel.aborted && !outcome?.complete) postponed.add(path);
        else postponed.delete(path);
        if (hasPassed(outcome)) failing.delete(path);
        else if (!postponed.has(path)) failing.add(path);
      },
    });
    if (status > 128) this.endBy(status);
  }

  private prepare(jobs: readonly Job[]): void {
    if (this.quitting) this.current?.abort('quit');
    // A test that uses the terminal gets the keyboard, and a save does not interrupt it.
    if (jobs.some(({ attached }) => attached)) {
      this.keys?.release();
      this.current = undefined;
    }
  }

  private report(event: RunEvent): void {
    const { firstFailures } = this;
    this.changes.sources.report(event);
    if (event.kind === 'script-start') firstFailures.delete(event.script.path);
    if (event.kind === 'script-end') this.lastScriptEndedAt = Date.now();
    if (event.kind !== 'result' || !isFailure(event.result.verdict)) return;
    const { script, result } = event;
    this.failing.add(script.path);
    if (!firstFailures.has(script.path) && !isScriptFailure(result.title)) firstFailures.set(script.path, result);
  }

  private createFocus(script: string, test: FocusOptions['test']): Focus {
    const { given, host, changes } = this;
    return new Focus({
      ...{ given, host, script, test, reporter: changes.sources },
      prepare: (job) => this.prepare([job]),
      say: (message) => this.say(message),
      signalled: (status) => this.endBy(status),
    });
  }

  private async wait(): Promise<void> {
    const { focus, changes } = this;
    const woken = new Promise<'woken' | 'idle'>((resolve) => (this.wake = (why = 'woken') => resolve(why)));
    await this.learnSources();
    if (this.due.size > 0 || this.quitting) return;
    this.say(
      ...banner({
        scripts: focus ? [focus.script] : changes.scripts,
        others: changes.otherNames,
        failingScripts: this.present(this.failing).length,
        focus,
        hasKeys: this.keys !== undefined,
      }),
    );
    const timer =
      focus?.checkAfterMs === undefined ? undefined : setTimeout(() => this.wake('idle'), focus.checkAfterMs);
    const why = await woken;
    clearTimeout(timer);
    if (focus && why === 'idle') await this.attempt([], (cancel) => focus.check(cancel));
  }

  /** Finds the sourced files of the scripts that no run has inspected yet, as after `--failed` or `--bail`. */
  private async learnSources(): Promise<void> {
    const { sources, scripts } = this.changes;
    const unknown = scripts.filter((script) => !sources.knows(script));
    for (const job of await planJobs(unknown, this.given, new Map()).catch(() => [])) {
      await yieldToEvents();
      if (this.due.size > 0 || this.quitting) return;
      sources.learn(job);
    }
  }

  private press(key: string): void {
    const { focus } = this;
    const failing = this.present(this.failing);
    if (key === '\r' && focus) this.ask([focus.script], 'Enter');
    else if (key === 'a' || key === '\r') this.leaveFocusAndAsk(this.changes.scripts, 'all');
    else if (key === 'f' && failing.length > 0) this.leaveFocusAndAsk(failing, 'failed');
    else if (key === 'u' && !focus && failing.length > 0) this.askUpdate(failing);
    else if (key === 'u' && focus) this.warn("to update expectations, first press 'a' to end the focus");
    else if ((key === 'f' || key === 'u') && !focus) this.warn('no script is failing');
    else if (key === 'o' && !focus) this.focusOnFirstFailure(failing);
    else if (key === 'q' || key === '\x04') {
      this.current?.abort('quit');
      this.endBy(undefined);
    }
  }

  private focusOnFirstFailure(failing: readonly string[]): void {
    const script = failing.find((each) => this.firstFailures.has(each));
    const result = script && this.firstFailures.get(script);
    if (!result || !isFailure(result.verdict)) return this.warn('no test is failing');
    const { at } = result.verdict.diagnostics;
    this.focus = this.createFocus(script, at?.file === script ? new FollowedLocations([at]) : result);
    for (const each of this.due) this.postponed.add(each);
    this.due.clear();
    this.ask([script], `focus on test ${result.number}`);
  }

  private askUpdate(failing: readonly string[]): void {
    for (const each of this.due) this.postponed.add(each);
    this.due.clear();
    this.ask(failing, 'update');
    this.updates = true;
  }

  private leaveFocusAndAsk(scripts: readonly string[], why: string): void {
    if (this.focus) this.locations.clear();
    this.formerFocus ??= this.focus;
    this.focus = undefined;
    this.ask(scripts, why);
  }

  /** Schedules a run. During a focus, other scripts wait until the user leaves it. */
  private ask(scripts: readonly string[], why: string, changes?: readonly Change[]): void {
    const { focus } = this;
    for (const script of scripts) (focus && script !== focus.script ? this.postponed : this.due).add(script);
    if (focus && !scripts.includes(focus.script)) return;
    this.why = why;
    this.updates = false;
    if (focus?.notice(changes) ?? true) this.current?.abort('a newer run has started');
    this.wake();
  }

  /** Quits. A focused script still runs to its end, unless this is called a second time. */
  private endBy(signalled: number | undefined): void {
    if (this.quitting) for (const focus of [this.focus, this.formerFocus]) focus?.stop('quit');
    if (this.focus) this.current?.abort('quit');
    this.signalled ??= signalled;
    this.quitting = true;
    this.wake();
  }

  /** Returns those of the scripts that still exist, in report order. */
  private present(scripts: ReadonlySet<string>): string[] {
    return this.changes.scripts.filter((script) => scripts.has(script));
  }

  private say(...lines: readonly string[]): void {
    const text = lines.map((line) => `shtest: ${oneLine(line)}\n`).join('');
    this.host.writeError(this.host.terminal ? `\n${text}` : text);
  }
}
