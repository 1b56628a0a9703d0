import { setMaxListeners } from 'node:events';
import { constants } from 'node:os';
import { now } from '../clock.js';
import { reasonOf } from '../errors.js';
import { isFailure, type Reporter, type RunEvent, type Shard } from '../report/events.js';
import { ReaderGone } from '../report/sink.js';
import { describeLeftovers } from '../script/family.js';
import type { Job, Run, Settings } from '../script/job.js';
import { Lanes } from '../script/lanes.js';
import type { ScriptOutcome } from '../script/run-script.js';
import { withoutOptimiser } from './optimiser.js';
import { Pool } from './pool.js';
import { runAll } from './schedule.js';
import { onSignals } from './signals.js';
import { type Stress, stressAll } from './stress.js';

export interface Suite {
  readonly jobs: readonly Job[];
  readonly settings: Settings;
  readonly width: number;
  readonly bail: boolean;
  readonly stress: Stress | undefined;
  readonly shard: Shard | undefined;
  readonly reporters: readonly Reporter[];
  /** The command that runs these scripts, which failed, again. */
  rerun(failed: readonly Job[]): string;
  warn(message: string): void;
}

export interface SuiteOutcome {
  readonly scripts: ReadonlyMap<Job, ScriptOutcome>;
  /** The exit status for the signal that ended the run. */
  readonly signalled: number | undefined;
  /** Why a report could not be written. */
  readonly error: unknown;
}

/** Runs the scripts, feeds the reporters, and leaves nothing behind however the run ends. */
export async function runSuite(suite: Suite): Promise<SuiteOutcome> {
  const { jobs, settings, stress } = suite;
  const start = now();
  const pool = new Pool();
  const hurry = new AbortController();
  setMaxListeners(0, hurry.signal);
  const reporters = new Set(suite.reporters);
  let signalled: number | undefined;
  let error: unknown;

  function emit(event: RunEvent): void {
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

  onSignals(
    (signal) => {
      signalled ??= 128 + constants.signals[signal];
      pool.stop({ signal, why: `interrupted by ${signal}`, fails: true });
    },
    () => hurry.abort(),
  );
  const run: Run = { settings, lanes: new Lanes(), hurry: hurry.signal, emit };
  let scripts: Map<Job, ScriptOutcome>;
  try {
    emit({ kind: 'run-start', scripts: jobs.map(({ script }) => script), shard: suite.shard });
    scripts = await withoutOptimiser(() =>
      stress ? stressAll(jobs, stress, pool, run) : runAll(jobs, suite.width, pool, run),
    );
  } finally {
    const daemons = await run.lanes.close(hurry.signal);
    if (daemons.length > 0 && !pool.stopped) suite.warn(describeLeftovers(daemons));
  }

  const { stopped } = pool;
  const unstarted = jobs.filter((job) => !scripts.has(job));
  if (stopped?.fails) reportUnstarted(unstarted, stopped.why, emit);
  const failed = jobs.filter((job) => scripts.get(job)?.failed);
  emit({
    kind: 'run-end',
    ms: now() - start,
    stopped: stopped?.why,
    rerun: failed.length > 0 ? suite.rerun(failed) : undefined,
  });
  return { scripts, signalled, error };
}

/** One failure stands for them all, so that the TAP of an interrupted run is never green. */
function reportUnstarted(unstarted: readonly Job[], why: string, emit: Run['emit']): void {
  const script = unstarted[0]?.script;
  if (!script) return;
  const others = unstarted.length > 1 ? ` and ${unstarted.length - 1} more` : '';
  const verdict = { kind: 'fail', diagnostics: { message: `${script.path}${others}: never started: ${why}` } } as const;
  emit({ kind: 'script-start', script });
  emit({ kind: 'result', script, result: { number: 1, title: 'the run was cut short', verdict, ms: 0 } });
  emit({ kind: 'script-end', script, ms: 0 });
}
