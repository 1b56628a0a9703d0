import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { now } from '../clock.js';
import { reasonOf } from '../errors.js';
import type { RunEvent } from '../report/events.js';
import { realPathOf } from '../text/paths.js';
import { Conversation } from './conversation.js';
import { reportEnding, SCRIPT_CUT_SHORT, type AfterExit, type Ending } from './ending.js';
import type { Job, Run, Stop } from './job.js';
import { Library } from './library/library.js';
import { chooseStartupMode, type StartupMode } from './library/startup-mode.js';
import { Results } from './output/results.js';
import { ScriptOutput } from './output/script-output.js';
import { TestErrors } from './output/test-errors.js';
import { readScript } from './process/script-file.js';
import type { Script } from './script.js';
import { inspectScript, ScriptLint } from './verdicts/lint.js';
import { type LocationSelection, locationText } from './verdicts/locations.js';
import { matchesAny, skipNames } from './verdicts/select.js';
import { Trash } from './trash/trash.js';
import { redactorFor } from '../report/redaction/redactor.js';
import { ScriptEvents } from '../report/redaction/script-events.js';

export interface ScriptOutcome extends Ending {
  readonly failed: boolean;
  /** Whether the script has a defect, such as a lint error or an early exit, and not just a failing test. */
  readonly broken: boolean;
  /** The reason why the script could not be checked or started. */
  readonly refused?: string | undefined;
  /** `selected` and `unselected` count the tests that `--run` included and excluded. */
  readonly selected: number;
  readonly unselected: number;
  /** The job's locations, as `FILE:LINE`, at which no test ran although the script passed. */
  readonly unmatched: readonly string[];
  /** The script's trash directory, if it was kept. */
  readonly trash: Trash | undefined;
  readonly ms: number;
}

/** Runs one script: inspects it, starts its shell, answers its messages, reports how it ended, and cleans up. */
export class ScriptRun {
  private readonly results: Results;
  /** Every event of the script passes through here, which removes its secrets. */
  private readonly events: ScriptEvents;
  private trash: Trash | undefined;
  private locations: LocationSelection | undefined;
  private conversation: Conversation | undefined;
  private stopped: Stop | undefined;
  private log: ((event: RunEvent) => void) | undefined;

  constructor(
    private readonly job: Job,
    private readonly run: Run,
  ) {
    this.events = new ScriptEvents(
      job.script,
      redactorFor(job.script.path),
      (event) => run.emit(event),
      (event) => this.log?.(event),
      job.attached,
    );
    this.results = new Results(
      job,
      run.settings,
      (event) => this.events.emit(event),
      () => this.trash?.keptAfterRelease(),
    );
  }

  stop(stop: Stop): void {
    this.stopped ??= stop;
    this.conversation?.stop(stop);
  }

  /** Runs the script. `onExit` is called when only clean-up remains, so that another script can start. */
  async outcome(onExit?: () => void): Promise<ScriptOutcome> {
    const { job, run, results } = this;
    const start = now();
    run.emit({ kind: 'script-start', script: job.script });
    const ending = await this.execute(onExit).catch((error: unknown) => {
      results.fail('the script could not be run', { message: reasonOf(error) });
      return { complete: false, skipped: undefined, refused: reasonOf(error) };
    });
    this.trash?.release();
    const ms = now() - start;
    this.events.emit({ kind: 'script-end', script: job.script, ms, skipped: ending.skipped });
    const { failed, broken, count, unselected } = results;
    return {
      failed,
      broken,
      selected: count - unselected,
      unselected,
      unmatched: ending.complete && !failed ? this.unmatched() : [],
      trash: this.trash?.kept() ? this.trash : undefined,
      ms,
      ...ending,
    };
  }

  private unmatched(): string[] {
    const { script, locations = [] } = this.job;
    return this.locations?.unmatched() ?? locations.map((location) => locationText(script.path, location));
  }

  private async execute(onExit: (() => void) | undefined): Promise<Ending> {
    const { job, run, results } = this;
    const { settings } = run;
    const { env } = job;
    if (settings.log) this.log = (await import('../report/script-log.js')).scriptLog(job.script, job.suffix);
    if (matchesAny(`${env.GIT_SKIP_TESTS ?? ''} ${env.SKIP_TESTS ?? ''}`, skipNames(job.script.path)))
      return { complete: true, skipped: 'GIT_SKIP_TESTS or SKIP_TESTS' };

    run.workers.prepare(job);
    const script = this.inspect();
    const { library, lint, trash, switches } = script;
    this.locations = lint.locations;
    const startupMode = job.interpreter.isShell
      ? chooseStartupMode(script, lint.definitions.length, settings.lib)
      : 'bare';
    let afterExit = await this.runShell(script, startupMode, settings.libraryArguments);
    if (library.options.length > 0)
      afterExit = await this.runShell(script, 'bare', [...library.options, ...settings.libraryArguments]);
    if (afterExit?.refused) throw new Error(afterExit.refused);
    if (!afterExit && this.stopped?.fails)
      results.fail(SCRIPT_CUT_SHORT, { message: `${script.path}: ${this.stopped.why}` });
    const ending = afterExit ? await reportEnding(script, afterExit) : { complete: false };

    onExit?.();
    // Let the next script's shell start first, so that it loads while this trash directory is removed.
    await nextTurn();
    if (!results.failed && !switches.debug)
      await trash.remove().catch((error: unknown) => results.warn({ message: reasonOf(error) }));
    return ending;
  }

  private inspect(): Script {
    const { job, run, results } = this;
    const { settings } = run;
    const { path } = job.script;
    const content = job.overlay?.get(realPathOf(path)) ?? readScript(path);
    const { language } = job;
    const lint = new ScriptLint(
      inspectScript(job, content, (event) => run.emit(event)),
      settings.self,
      job,
    );
    redactorFor(path).prepare(content, lint.sourced.paths, job.configured);
    const { debug, immediate, trace } = settings;
    const switches = { verbose: settings.verbose || settings.log === 'verbose', debug, immediate, trace };
    const output = new ScriptOutput(new TestErrors(language.programs), (bytes, verbose) => {
      if (settings.log === 'verbose') this.events.output(bytes, verbose ? 'log' : 'reports');
      else this.events.output(bytes, verbose || switches.verbose ? 'live' : 'reports');
    });
    output.verbose = switches.verbose;
    const trash = (this.trash = new Trash(
      path,
      job.keepCwd ? '.' : dirname(path),
      settings.root,
      job.usualTrash ? undefined : job.suffix,
    ));
    const library = new Library(job, settings, switches, trash, content, lint.sourced.paths);
    return {
      job,
      run,
      path,
      content,
      language,
      sourced: lint.sourced,
      switches,
      results,
      lint,
      library,
      output,
      trash,
    };
  }

  /** Runs the script's shell once. Returns undefined if the run was stopped before the shell started. */
  private async runShell(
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
}
