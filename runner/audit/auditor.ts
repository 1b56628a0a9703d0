/** The before-test hook of an audit: it makes the experiments on each test, and restores the state for the real run. */
import { Checkpoint, CheckpointError } from '../checkpoint/checkpoint.js';
import { reasonOf } from '../errors.js';
import type { InterceptedBody } from '../language/interception.js';
import type { Redactor } from '../report/redaction/redactor.js';
import type { BeforeTestHook, HookContext, ReadyTest, ShellSteps } from '../script/before-test.js';
import { ANSWERS } from '../script/protocol/messages.js';
import { realPath, shellBytes } from '../text/paths.js';
import { BACKGROUND_ENDED, confirmation, type Experiment, experimentsOn, newAudit } from './experiments.js';
import type { AuditedTest } from './messages.js';
import { variableOf } from './programs.js';
import type { RestartGuard } from './restart.js';
import { OutsideFiles } from './sandbox/outside-files.js';
import { LAYER_FD, PRIVATE_TMP, REAL_ROOT_FD } from './sandbox/sandbox.js';
import { type Trial, trialOf } from './trial.js';
import { HARNESS_NAMES, WorkDirectory } from './work-directory.js';

/** The time limit of a control run, unless `--timeout` is given. A test that needs a daemon may hang on a copy. */
const CONTROL_MS = { alone: 120_000, withDaemon: 15_000 };
/** The time limit of any later run is a multiple of the control run's time, plus a constant. */
const MARGIN = { times: 5, ms: 3000 };

export interface AuditorOptions {
  readonly programs: readonly string[];
  /** The path of the shell that runs the script. */
  readonly shell: string;
  /** `--timeout`, in seconds. */
  readonly timeout: number | undefined;
  readonly sandboxed: boolean;
  readonly guard: RestartGuard;
  readonly redactor: Redactor;
  /** Called whenever more is known about a test. */
  report(test: AuditedTest): void;
}

export class Auditor implements BeforeTestHook {
  private readonly work = new WorkDirectory();
  private readonly outside: OutsideFiles | undefined;
  private checkpoint: Checkpoint | undefined;
  /** How long the current test's control run took, if it passed. */
  private controlMs: number | undefined;

  constructor(
    private readonly context: HookContext,
    private readonly options: AuditorOptions,
  ) {
    const views = { merged: '', layer: `/proc/self/fd/${LAYER_FD}`, real: `/proc/self/fd/${REAL_ROOT_FD}` };
    this.outside = options.sandboxed ? new OutsideFiles(views) : undefined;
  }

  async *before(ready: ReadyTest): ShellSteps {
    if (ready.expectation !== 'success' || ready.flaw) return;
    const { guard, report } = this.options;
    const { number, title } = ready;
    const at = ready.definition?.at;
    // The plugin must see every body, because one may define functions.
    const intercepted = this.instrument(ready);
    if (ready.setUp) return;
    const { previous } = guard;
    const confirming = number === previous?.number && previous.audit.unconfirmed.length > 0;
    if (previous && number <= previous.number && !confirming) return report({ ...previous.audit, number, title, at });

    const test: AuditedTest = { ...(confirming ? previous.audit : newAudit()), number, title, at };
    const { trash } = this.context;
    if (!trash) return report({ ...test, notAudited: 'the script has no trash directory of its own' });
    if (!intercepted) return report({ ...test, notAudited: 'the script is not shell code that shtest can read' });
    const checkpoint = this.checkpoint ?? (yield* this.createCheckpoint(trash));
    this.controlMs = undefined;
    guard.experimentsBegin(test);
    try {
      await checkpoint.save();
      this.saveOutsideFiles(checkpoint);
      const experiments = confirming
        ? confirmation(test)
        : experimentsOn(intercepted, this.options.programs.some(variableOf), test, () =>
            checkpoint.backgroundMayHaveRun(),
          );
      for (let next = experiments.next(); !next.done && !guard.restarting;) {
        report(test);
        const trial = yield* this.run(checkpoint, next.value, intercepted);
        next = experiments.next(trial);
        if (trial.outcome === 'invalid') guard.restart(BACKGROUND_ENDED);
      }
    } catch (error) {
      if (!(error instanceof CheckpointError)) throw error;
      test.notAudited = error.message;
    } finally {
      checkpoint.release();
    }
    if (test.unconfirmed.length > 0 && !test.notAudited) guard.restartToConfirm(test);
    if (guard.restarting) return yield ANSWERS.halt();
    report(test);
    guard.experimentsEnd(checkpoint.hasBackgroundProcess, this.limitMs(checkpoint));
  }

  async end(): Promise<void> {
    await this.work.remove();
    await this.checkpoint?.remove();
  }

  private instrument({ body, definition }: ReadyTest): InterceptedBody | undefined {
    const { inspection, takenOver } = this.context;
    const options = { ...HARNESS_NAMES, programs: this.options.programs, takenOver };
    return inspection?.interceptCalls(body, definition, options);
  }

  private async *createCheckpoint(trash: string): ShellSteps<Checkpoint> {
    const { programs, shell, sandboxed } = this.options;
    const { temporaries } = this.work;
    this.checkpoint = new Checkpoint(this.context, trash, { isolated: sandboxed, output: '/dev/null', temporaries });
    this.work.addShims(programs, shell, `${this.checkpoint.directory}/messages`);
    yield ANSWERS.include('audit/intercept.sh');
    return this.checkpoint;
  }

  private saveOutsideFiles(checkpoint: Checkpoint): void {
    const ownFiles = [PRIVATE_TMP, realPath(this.context.workerDirectory), ...checkpoint.paths];
    try {
      this.outside?.save(['/proc', '/sys', ...ownFiles.map(shellBytes)]);
    } catch (error) {
      throw new CheckpointError(`the files outside its trash directory cannot be saved: ${reasonOf(error)}`);
    }
  }

  private async *run(checkpoint: Checkpoint, experiment: Experiment, test: InterceptedBody): ShellSteps<Trial> {
    const setUp = this.work.setUp(experiment, experiment.plain ? [] : test.functions);
    this.work.setTarget(experiment.target);
    const result = yield* checkpoint.run({ body: test.body, setUp, limitMs: this.limitMs(checkpoint) });
    for (const message of result.messages)
      if (message.kind === 'secret') this.options.redactor.addAssignment(message.assignment);
    const trial = trialOf(result);
    if (!experiment.target && trial.outcome === 'passed') this.controlMs = trial.ms;
    try {
      this.outside?.restore();
    } catch (error) {
      this.options.guard.restart(`what it changes outside its trash directory cannot be restored: ${reasonOf(error)}`);
    }
    return trial;
  }

  private limitMs({ hasBackgroundProcess }: Checkpoint): number {
    const given = 1000 * (this.options.timeout ?? Infinity);
    if (this.controlMs !== undefined) return Math.min(given, MARGIN.times * this.controlMs + MARGIN.ms);
    return Number.isFinite(given) ? given : CONTROL_MS[hasBackgroundProcess ? 'withDaemon' : 'alone'];
  }
}
