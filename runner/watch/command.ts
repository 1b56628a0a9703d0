import { constants } from 'node:os';
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { relative } from '../text/paths.js';
import { reasonOf } from '../errors.js';
import type { Host } from '../command.js';
import { isFailure } from '../report/events.js';
import { ReaderGone } from '../report/sink.js';
import { plural } from '../text/plural.js';
import { oneLine } from '../text/visible.js';
import { hasPassed } from '../suite/run-suite.js';
import { onSignals } from '../suite/signals.js';
import { Changes } from './changes.js';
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
  if (other) throw new Error(`--watch does not go with --${other}`);
  return new Watch(given, host, host.terminal && (await isTerminal(0))).run();
}

class Watch {
  private readonly changes: Changes;
  private readonly keys: Keys | undefined;
  private readonly warn: (message: string) => void;
  /** The scripts to run next, and why. */
  private readonly due = new Set<string>();
  private why = '';
  /** The unfinished scripts of a run that a newer run interrupted. They run after the newer one. */
  private readonly postponed = new Set<string>();
  /** The scripts that did not pass in their last run. */
  private readonly failing = new Set<string>();
  private current: AbortController | undefined;
  private wake = (): void => undefined;
  private quitting = false;
  private signalled: number | undefined;

  constructor(
    private readonly given: CommandLine,
    private readonly host: Host,
    interactive: boolean,
  ) {
    this.warn = warner(host);
    this.keys = interactive ? new Keys((key) => this.press(key)) : undefined;
    this.changes = new Changes({
      paths: namedPaths(given),
      isOwn: ownFiles(given.text('root'), given.text('junit')),
      rerun: (scripts, [file = '', ...more]) =>
        this.ask(scripts, `${relative('.', file)}${more.length > 0 ? ` and ${more.length} more` : ''} changed`),
      warn: this.warn,
    });
  }

  async run(): Promise<number> {
    // A run in progress has its own signal handlers.
    onSignals(
      (signal) => this.endBy(128 + constants.signals[signal]),
      () => undefined,
    );
    // Node exits when nothing is pending, which would end the watch if no watcher could be started.
    const keepAlive = setInterval(() => undefined, 2 ** 30);
    try {
      this.keys?.listen();
      await this.changes.start();
      await this.runScripts(undefined);
      while (!this.quitting) await this.step();
    } finally {
      clearInterval(keepAlive);
      this.keys?.release();
    }
    return (
      this.signalled ?? ([this.failing, this.due, this.postponed].some((set) => this.present(set).length > 0) ? 1 : 0)
    );
  }

  private async step(): Promise<void> {
    const urgent = this.due.size > 0;
    const scripts = this.present(urgent ? this.due : this.postponed);
    (urgent ? this.due : this.postponed).clear();
    if (scripts.length === 0) return urgent ? undefined : this.wait();
    this.say(`${urgent ? this.why : 'resuming the interrupted run'}: running ${plural(scripts.length, 'script')}`);
    try {
      await this.runScripts(scripts);
    } catch (error) {
      if (error instanceof ReaderGone) throw error;
      // Keep watching, since the next save may fix the error.
      this.warn(reasonOf(error));
      for (const script of scripts) this.failing.add(script);
    }
  }

  /** Runs the given scripts, or if `paths` is undefined, those that the command line selects. */
  private async runScripts(paths: readonly string[] | undefined): Promise<void> {
    const { changes, failing, postponed } = this;
    const current = new AbortController();
    let endedAt = 0;
    this.current = current;
    changes.testWrites.runStarts(Date.now());
    try {
      const status = await runCommand(this.given, this.host, {
        paths,
        cancel: current.signal,
        reporter: {
          report(event) {
            changes.sources.report(event);
            if (event.kind === 'result' && isFailure(event.result.verdict)) failing.add(event.script.path);
            if (event.kind === 'script-end') endedAt = Date.now();
          },
        },
        prepare: async (jobs) => {
          if (!paths) await changes.include(jobs.map(({ script }) => script.path));
          if (this.quitting) current.abort('quit');
          // A test that uses the terminal gets the keyboard, and a save does not interrupt it.
          if (jobs.some(({ attached }) => attached)) {
            this.keys?.release();
            this.current = undefined;
          }
        },
        ended: ({ script: { path } }, outcome) => {
          if (current.signal.aborted && !outcome?.complete) postponed.add(path);
          else postponed.delete(path);
          if (hasPassed(outcome)) failing.delete(path);
          else if (!postponed.has(path)) failing.add(path);
        },
      });
      if (status > 128) this.endBy(status);
    } finally {
      changes.testWrites.runEnded(endedAt);
      this.current = undefined;
      this.keys?.listen();
    }
  }

  private async wait(): Promise<void> {
    const failing = this.present(this.failing).length;
    const state = failing > 0 ? `${plural(failing, 'script')} failing; ` : '';
    const hint = this.keys ? '; press a to run all, f to run the failed, q to quit' : '';
    const woken = new Promise<void>((resolve) => (this.wake = resolve));
    await this.learnSources();
    if (this.due.size === 0 && !this.quitting) this.say(`${state}watching for changes${hint}`);
    await woken;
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
    const failing = this.present(this.failing);
    if (key === 'a' || key === '\r') this.ask(this.changes.scripts, 'all');
    else if (key === 'f' && failing.length > 0) this.ask(failing, 'failed');
    else if (key === 'f') this.warn('no script is failing');
    else if (key === 'q' || key === '\x04') {
      this.current?.abort('quit');
      this.endBy(undefined);
    }
  }

  private ask(scripts: readonly string[], why: string): void {
    for (const script of scripts) this.due.add(script);
    this.why = why;
    this.current?.abort('a newer run has started');
    this.wake();
  }

  private endBy(signalled: number | undefined): void {
    this.signalled ??= signalled;
    this.quitting = true;
    this.wake();
  }

  /** Returns those of the scripts that still exist, in report order. */
  private present(scripts: ReadonlySet<string>): string[] {
    return this.changes.scripts.filter((script) => scripts.has(script));
  }

  private say(text: string): void {
    this.host.writeError(`${this.host.terminal ? '\n' : ''}shtest: ${oneLine(text)}\n`);
  }
}
