import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { now } from '../clock.js';
import { reasonOf } from '../errors.js';
import type { RunEvent } from '../report/events.js';
import { Conversation } from './conversation.js';
import { reportEnding, SCRIPT_CUT_SHORT, type AfterExit, type Ending } from './ending.js';
import type { Job, Run, Stop } from './job.js';
import { Library } from './library/library.js';
import { chooseStartupMode, type StartupMode } from './library/startup-mode.js';
import { Results } from './output/results.js';
import { ScriptOutput } from './output/script-output.js';
import { readScript } from './process/script-file.js';
import type { Script } from './script.js';
import { ScriptLint } from './verdicts/lint.js';
import { matchesAny, skipNames } from './verdicts/select.js';
import { Trash } from './trash/trash.js';

export interface ScriptOutcome extends Ending {
  readonly failed: boolean;
  /** Whether it failed by a fault of its own, and not just by a test's outcome. */
  readonly broken: boolean;
  /** Why it could not be checked or started. */
  readonly refused?: string | undefined;
  /** How many of its results `--run` let in, and how many it left out. */
  readonly selected: number;
  readonly unselected: number;
  /** Its trash directory, if that was kept. */
  readonly trash: Trash | undefined;
  readonly ms: number;
}

/** One script's life: inspect it, start its shell, converse, account for how it ended, and clear up. */
export class ScriptRun {
  private readonly results: Results;
  private trash: Trash | undefined;
  private conversation: Conversation | undefined;
  private stopped: Stop | undefined;
  private log: ((event: RunEvent) => void) | undefined;

  constructor(
    private readonly job: Job,
    private readonly run: Run,
  ) {
    this.results = new Results(
      job.script,
      run.settings,
      (event) => this.emit(event),
      () => this.trash?.keptAfterRelease(),
    );
  }

  stop(stop: Stop): void {
    this.stopped ??= stop;
    this.conversation?.stop(stop);
  }

  /** `onExit` is called when only clearing up is left, so that another script can start. */
  async outcome(onExit?: () => void): Promise<ScriptOutcome> {
    const { job, run, results } = this;
    const start = now();
    run.emit({ kind: 'script-start', script: job.script });
    const ending = await this.live(onExit).catch((error: unknown) => {
      results.fail('the script could not be run', { message: reasonOf(error) });
      return { complete: false, skipped: undefined, refused: reasonOf(error) };
    });
    this.trash?.release();
    const ms = now() - start;
    this.emit({ kind: 'script-end', script: job.script, ms, skipped: ending.skipped });
    const { failed, broken, count, unselected } = results;
    return {
      failed,
      broken,
      selected: count - unselected,
      unselected,
      trash: this.trash?.kept() ? this.trash : undefined,
      ms,
      ...ending,
    };
  }

  private async live(onExit: (() => void) | undefined): Promise<Ending> {
    const { job, run, results } = this;
    const { settings } = run;
    const { env } = job;
    if (settings.log) this.log = (await import('../report/script-log.js')).scriptLog(job.script, job.suffix);
    if (matchesAny(`${env.GIT_SKIP_TESTS ?? ''} ${env.SKIP_TESTS ?? ''}`, skipNames(job.script.path)))
      return { complete: true, skipped: 'GIT_SKIP_TESTS or SKIP_TESTS' };

    run.workers.prepare(job);
    const script = this.inspect();
    const { library, lint, trash, switches } = script;
    const startupMode = job.interpreter.isShell
      ? chooseStartupMode(script, lint.definitions.length, settings.lib)
      : 'bare';
    let afterExit = await this.converse(script, startupMode, settings.libraryArguments);
    if (library.options.length > 0)
      afterExit = await this.converse(script, 'bare', [...library.options, ...settings.libraryArguments]);
    if (afterExit?.refused) throw new Error(afterExit.refused);
    if (!afterExit && this.stopped?.fails)
      results.fail(SCRIPT_CUT_SHORT, { message: `${script.path}: ${this.stopped.why}` });
    const ending = afterExit ? await reportEnding(script, afterExit) : { complete: false };

    onExit?.();
    // The next script's shell is started first, and loads while this one's directory is removed.
    await nextTurn();
    if (!results.failed && !switches.debug)
      await trash.remove().catch((error: unknown) => results.warn({ message: reasonOf(error) }));
    return ending;
  }

  private inspect(): Script {
    const { job, run, results } = this;
    const { settings } = run;
    const { path } = job.script;
    const content = readScript(path);
    const plugins = job.interpreter.isShell ? job.plugins : [];
    const lint = new ScriptLint({ path, content }, plugins, settings.self);
    const { debug, immediate, trace } = settings;
    const switches = { verbose: settings.verbose || settings.log === 'verbose', debug, immediate, trace };
    const output = new ScriptOutput((bytes, verbose) => {
      const event: RunEvent = { kind: 'output', script: job.script, bytes };
      if (verbose && settings.log === 'verbose') this.log?.(event);
      else this.emit(event);
    });
    output.verbose = switches.verbose;
    const trash = (this.trash = new Trash(
      path,
      job.keepCwd ? '.' : dirname(path),
      settings.root,
      job.usualTrash ? undefined : job.suffix,
    ));
    const library = new Library(job, settings, switches, trash, content, lint.sourced.paths);
    return { job, run, path, content, plugins, sourced: lint.sourced, switches, results, lint, library, output, trash };
  }

  /** Gives nothing if the run was stopped first. */
  private async converse(
    script: Script,
    startupMode: StartupMode,
    args: readonly string[],
  ): Promise<AfterExit | undefined> {
    const worker = await this.run.workers.take(this.job);
    let afterExit: AfterExit | undefined;
    try {
      if (!this.stopped)
        afterExit = await (this.conversation = new Conversation(script, worker, startupMode, args)).end();
      return afterExit;
    } finally {
      this.conversation = undefined;
      this.run.workers.release(worker, afterExit?.clean ?? false);
    }
  }

  private emit(event: RunEvent): void {
    this.log?.(event);
    this.run.emit(event);
  }
}
