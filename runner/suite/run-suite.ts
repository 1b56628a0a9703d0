import { setMaxListeners } from 'node:events';
import { constants } from 'node:os';
import { now } from '../clock.js';
import { reasonOf } from '../errors.js';
import {
  isFailure,
  type LintSummary,
  type Missing,
  type Reporter,
  type RunEvent,
  type Shard,
  type UpdateSummary,
} from '../report/events.js';
import { ReaderGone } from '../report/sink.js';
import { describeLeftovers } from '../script/process/family.js';
import type { Job, Run, Settings } from '../script/job.js';
import { Workers } from '../script/workers.js';
import type { ScriptOutcome } from '../script/run.js';
import type { Driver, Engine } from './driver.js';
import type { History } from './history.js';
import { fixedLimit, loadAwareLimit } from './job-limit.js';
import { Pool } from './pool.js';
import { runWithRetries } from './retry.js';
import { runAll } from './schedule.js';
import { onSignals } from './signals.js';
import { startOrder } from './start-order.js';
import { type Stress, stressAll } from './stress.js';
import { withTunedV8 } from '../v8-flags.js';
import { runRedactor } from '../report/redaction/redactor.js';

export interface Suite {
  readonly jobs: readonly Job[];
  readonly settings: Settings;
  /** The most scripts that may run at once. With `auto`, it follows the machine's load. */
  readonly width: number | 'auto';
  /** The paths of the scripts that must run alone. */
  readonly serial?: ReadonlySet<string>;
  readonly bail: boolean;
  readonly retries: number;
  /** The seed that the jobs were shuffled with. */
  readonly seed: string | undefined;
  readonly stress: Stress | undefined;
  /** Decides how often each script runs. Without it, each runs once. */
  readonly driver?: Driver | undefined;
  readonly shard: Shard | undefined;
  readonly reporters: readonly Reporter[];
  readonly history: History | undefined;
  /** Ends the run early without failing it. The abort reason is shown in the report. */
  readonly cancel?: AbortSignal | undefined;
  /** Returns true while the caller ends the run itself on a signal. */
  readonly ignoresSignal?: (() => boolean) | undefined;
  /**
   * Returns the command that reruns the scripts that failed or did not finish. `saved` is whether `--failed` would find
   * them.
   */
  rerun(failed: readonly Job[], saved: boolean): string;
  summary?(): { lint: LintSummary; missing: readonly Missing[]; updates?: UpdateSummary | undefined };
  warn(message: string): void;
}

export interface SuiteOutcome {
  readonly scripts: ReadonlyMap<Job, ScriptOutcome>;
  /** The exit status for the signal that ended the run. */
  readonly signalled: number | undefined;
  /** Why a report could not be written. */
  readonly error: unknown;
}

/** Runs the scripts and sends their events to the reporters. It cleans up however the run ends. */
export async function runSuite(suite: Suite): Promise<SuiteOutcome> {
  const { jobs, settings, stress, width, retries, seed, history, cancel } = suite;
  const start = now();
  const limit = width === 'auto' ? await loadAwareLimit() : fixedLimit(width);
  const isSerial = ({ script }: Job): boolean => suite.serial?.has(script.path) ?? false;
  const pool = new Pool();
  const hurry = new AbortController();
  setMaxListeners(0, hurry.signal);
  const reporters = new Set(suite.reporters);
  let signalled: number | undefined;
  let error: unknown;

  function emit(given: RunEvent): void {
    // A script's own events were redacted as it ran.
    const event = 'script' in given ? given : runRedactor.data(given);
    history?.report(event);
    for (const reporter of reporters) {
      try {
        reporter.report(event);
      } catch (thrown) {
        reporters.delete(reporter);
        if (thrown instanceof ReaderGone) signalled ??= 128 + constants.signals.SIGPIPE;
        else error ??= thrown;
        pool.stop({
          signal: 'SIGTERM',
          why: thrown instanceof ReaderGone ? 'the output was closed' : reasonOf(thrown),
        });
      }
    }
    if (suite.bail && event.kind === 'result' && isFailure(event.result.verdict))
      pool.stop({ signal: 'SIGTERM', why: '--bail, at the first failure' });
  }

  async function runOne(job: Job, onExit: (() => void) | undefined): Promise<ScriptOutcome> {
    const outcome = await (retries > 0 ? runWithRetries(job, retries, pool, run, onExit) : pool.run(job, run, onExit));
    history?.add(job, outcome);
    return outcome;
  }

  const cancelled = (): void => pool.stop({ signal: 'SIGTERM', why: String(cancel?.reason) });
  if (cancel?.aborted) cancelled();
  cancel?.addEventListener('abort', cancelled);
  const stopListening = onSignals(
    (signal) => {
      if (suite.ignoresSignal?.()) return;
      signalled ??= 128 + constants.signals[signal];
      pool.stop({ signal, why: `interrupted by ${signal}`, fails: true });
    },
    () => hurry.abort(),
  );
  const run: Run = {
    settings,
    workers: new Workers(),
    hurry: hurry.signal,
    limitClock: () => now() - limit.delayMs,
    emit,
  };
  const queue = limit.max > 1 && seed === undefined ? startOrder(jobs, limit.max, isSerial) : jobs;
  const runEach = (some: readonly Job[], each: typeof runOne): Promise<Map<Job, ScriptOutcome>> =>
    runAll(some, { limit, isSerial }, pool, each);
  const engine: Engine = { pool, run, runEach, finished: (job, outcome) => history?.add(job, outcome) };
  let scripts: Map<Job, ScriptOutcome>;
  let saved: boolean;
  try {
    emit({ kind: 'run-start', scripts: jobs.map(({ script }) => script), shard: suite.shard, seed });
    const runJobs = (): Promise<typeof scripts> =>
      stress
        ? stressAll(jobs, stress, isSerial, pool, run)
        : (suite.driver?.run(queue, engine) ?? runEach(queue, runOne));
    scripts = await (jobs.length > 1 ? withTunedV8(runJobs) : runJobs());
  } finally {
    saved = history?.finish() ?? false;
    const daemons = await run.workers.close(hurry.signal);
    if (daemons.length > 0 && !pool.stopped) suite.warn(describeLeftovers(daemons));
    stopListening();
  }

  const { stopped } = pool;
  const unstarted = jobs.filter((job) => !scripts.has(job));
  if (stopped?.fails) reportUnstarted(unstarted, stopped.why, emit);
  const failed = jobs.filter((job) => !hasPassed(scripts.get(job)));
  emit({
    kind: 'run-end',
    ms: now() - start,
    stopped: stopped?.why,
    ...suite.summary?.(),
    rerun: failed.length > 0 ? suite.rerun(failed, saved) : undefined,
  });
  return { scripts, signalled, error };
}

/** Returns whether a script ran to its end and passed. A script that was never started has no outcome. */
export function hasPassed(outcome: ScriptOutcome | undefined): boolean {
  return outcome !== undefined && outcome.complete && !outcome.failed;
}

/** Reports one failure for all the scripts that never started, so that the TAP of an interrupted run cannot pass. */
function reportUnstarted(unstarted: readonly Job[], why: string, emit: Run['emit']): void {
  const script = unstarted[0]?.script;
  if (!script) return;
  const others = unstarted.length > 1 ? ` and ${unstarted.length - 1} more` : '';
  const verdict = { kind: 'fail', diagnostics: { message: `${script.path}${others}: never started: ${why}` } } as const;
  emit({ kind: 'script-start', script });
  emit({ kind: 'result', script, result: { number: 1, title: 'the run was cut short', verdict, ms: 0 } });
  emit({ kind: 'script-end', script, ms: 0 });
}
