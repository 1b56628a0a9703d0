import { now } from '../clock.js';
import { reasonOf } from '../errors.js';
import type { RunEvent } from '../report/events.js';
import type { Job, Run, Stop } from './job.js';
import { Ledger } from './ledger.js';
import { Library } from './library.js';
import { ScriptLint } from './lint.js';
import { chooseOpening } from './opening.js';
import { readScript } from './script-file.js';
import { ScriptOutput } from './script-output.js';
import { matchesAny, skipNames } from './select.js';
import { Session, type SessionContext, type SessionEnd } from './session.js';
import type { Start } from './shell.js';
import { Trash } from './trash.js';

export interface ScriptOutcome {
  readonly failed: boolean;
  /** Whether it failed by a fault of its own, and not just by a test's outcome. */
  readonly broken: boolean;
  /** Whether it ran to its own end. */
  readonly complete: boolean;
  /** Why it could not be checked or started. */
  readonly refused?: string | undefined;
  readonly skipped?: string | undefined;
  /** The trash directory, if it was kept. */
  readonly trash: string | undefined;
  readonly ms: number;
}

/** One script's life: inspect it, run it, account for how it ended, and clear up. */
export class ScriptRun {
  private readonly ledger: Ledger;
  private session: Session | undefined;
  private stopped: Stop | undefined;
  private log: ((event: RunEvent) => void) | undefined;

  constructor(
    private readonly job: Job,
    private readonly run: Run,
  ) {
    this.ledger = new Ledger(job.script, run.settings, (event) => this.emit(event));
  }

  stop(stop: Stop): void {
    this.stopped ??= stop;
    this.session?.stop(stop);
  }

  /** `onExit` is called when only clearing up is left, so that another script can start. */
  async outcome(onExit?: () => void): Promise<ScriptOutcome> {
    const { job, run, ledger } = this;
    const start = now();
    let end: Pick<ScriptOutcome, 'complete' | 'skipped' | 'refused'>;
    run.emit({ kind: 'script-start', script: job.script });
    try {
      if (run.settings.log)
        this.log = (await import('../report/script-log.js')).scriptLog(
          job.script,
          job.env.TEST_OUTPUT_DIRECTORY,
          job.suffix,
        );
      const skipList = `${job.env.GIT_SKIP_TESTS ?? ''} ${job.env.SKIP_TESTS ?? ''}`;
      end = matchesAny(skipList, skipNames(job.script.path))
        ? { complete: true, skipped: 'GIT_SKIP_TESTS or SKIP_TESTS' }
        : await this.inspectAndRun(onExit);
    } catch (error) {
      end = { complete: false, refused: reasonOf(error) };
      ledger.fail('the script could not be run', { message: reasonOf(error) });
    }
    const ms = now() - start;
    this.emit({ kind: 'script-end', script: job.script, ms, skipped: end.skipped });
    return { failed: ledger.failed, broken: ledger.broken, trash: ledger.trash(), ms, ...end };
  }

  private emit(event: RunEvent): void {
    this.log?.(event);
    this.run.emit(event);
  }

  private async inspectAndRun(onExit: (() => void) | undefined): Promise<SessionEnd> {
    const { job, run, ledger } = this;
    const { settings } = run;
    const { path } = job.script;
    run.lanes.prepare(job);
    const content = readScript(path);
    const lint = new ScriptLint({ path, content }, job.interpreter.isShell ? job.plugins : [], settings.self);
    const opening = job.interpreter.isShell
      ? chooseOpening(content, lint.sourced, lint.definitions.length, settings.lib)
      : 'bare';
    const output = new ScriptOutput(settings.verbose || settings.log === 'verbose', (bytes, verbose) => {
      const event: RunEvent = { kind: 'output', script: job.script, bytes };
      if (verbose && settings.log === 'verbose') this.log?.(event);
      else this.emit(event);
    });

    const trash = new Trash(path, settings.root, job.suffix);
    try {
      ledger.trash = () => trash.kept();
      const library = new Library(job, settings, trash, content, lint.sourced);
      const context = { job, run, ledger, lint, library, output, content, trash };
      let end = await this.start(context, { opening, args: settings.libraryArguments });
      const options = library.restartWith;
      library.restartWith = undefined;
      if (options)
        end = await this.start(context, { opening: 'bare', args: [...options, ...settings.libraryArguments] });
      if (end.refused) throw new Error(end.refused);
      this.account(context, end);
      onExit?.();
      if (!ledger.failed && !settings.debug)
        await trash.remove().catch((error: unknown) => ledger.warn({ message: reasonOf(error) }));
      return end;
    } finally {
      trash.release();
    }
  }

  private async start(context: SessionContext, start: Start): Promise<SessionEnd> {
    const { lanes } = this.run;
    const lane = await lanes.take(this.job);
    const { stopped } = this;
    try {
      if (stopped) return { faults: stopped.fails ? [stopped.why] : [], complete: false, linting: false };
      this.session = new Session(context, lane, start);
      return await this.session.end();
    } finally {
      const clean = this.session?.leftClean ?? true;
      this.session = undefined;
      lanes.giveBack(lane, clean);
    }
  }

  /** Reports what belongs to no test that ran. */
  private account({ lint, output }: SessionContext, { faults, complete, linting }: SessionEnd): void {
    const { ledger } = this;
    const { path } = this.job.script;
    const unreported = linting && complete ? lint.unreported() : [];
    const missing = [...output.missingFunctions].filter(
      (name) => !unreported.some(({ diagnostics }) => diagnostics.message.includes(name)),
    );
    for (const fault of [...missing.map((name) => `it calls ${name}, which is not defined`), ...faults]) {
      ledger.fail(complete ? 'the script broke' : 'the script was cut short', {
        message: `${path}: ${fault}`,
        output: output.script.text(),
      });
    }
    for (const { title, diagnostics } of unreported) ledger.fail(title, diagnostics);
    for (const warning of linting ? lint.warnings() : []) ledger.warn(warning);
  }
}
