import { shortPath } from '../text/paths.js';
import { isFailure, type RunEvent } from '../report/events.js';
import type { Job, Run } from '../script/job.js';
import type { ScriptOutcome } from '../script/run.js';
import type { Pool } from './pool.js';

export interface Stress {
  readonly jobs: number;
  /** The number of copies of a script that is listed under `serial`. */
  readonly serialJobs: number;
  /** The maximum number of runs in each job. */
  readonly limit: number;
}

interface Attempt {
  readonly events: readonly RunEvent[];
  readonly outcome: ScriptOutcome;
}

/** Runs each script repeatedly in parallel with itself, and reports the first run that fails, or else the last run. */
export async function stressAll(
  jobs: readonly Job[],
  stress: Stress,
  isSerial: (job: Job) => boolean,
  pool: Pool,
  run: Run,
): Promise<Map<Job, ScriptOutcome>> {
  const outcomes = new Map<Job, ScriptOutcome>();
  for (const job of jobs) {
    if (pool.stopped) break;
    run.emit({ kind: 'script-start', script: job.script });
    const attempt = await stressOne(job, isSerial(job) ? stress.serialJobs : stress.jobs, stress.limit, pool, run);
    if (!attempt) continue;
    attempt.events.forEach((event) => run.emit(event));
    outcomes.set(job, attempt.outcome);
  }
  return outcomes;
}

async function stressOne(job: Job, copies: number, limit: number, pool: Pool, run: Run): Promise<Attempt | undefined> {
  let failed: Attempt | undefined;
  let last: Attempt | undefined;
  await pool.loops(copies, async (index) => {
    // Suites add this number to the ports of their servers.
    const copy = { ...job, suffix: `stress-${index}`, env: { ...job.env, GIT_TEST_STRESS_JOB_NR: String(index) } };
    for (let round = 1; round <= limit && !pool.stopped; round++) {
      const events: RunEvent[] = [];
      const emit = (event: RunEvent): void => {
        if (event.kind !== 'script-start' && event.kind !== 'output') events.push(event);
      };
      const outcome = await pool.run(copy, { ...run, emit });
      last = { events, outcome };
      const line = `${outcome.failed ? 'FAIL' : 'OK  '} ${String(index).padStart(2)}.${round}\n`;
      if (!pool.stopped) run.emit({ kind: 'output', script: job.script, bytes: Buffer.from(line) });
      if (!outcome.failed) continue;
      failed ??= last;
      pool.stop({ signal: 'SIGTERM', why: '--stress found a failure' });
    }
  });
  return failed ? keepTrash(failed) : last;
}

/**
 * Renames the failing run's trash directory to end in `.stress-failed`, as Git does, so that the next run does not
 * replace it.
 */
async function keepTrash({ events, outcome }: Attempt): Promise<Attempt> {
  const kept = await outcome.trash?.keepAs('stress-failed');
  if (!kept) return { events, outcome };
  const moved = (event: RunEvent): RunEvent => {
    if (event.kind !== 'result' || !isFailure(event.result.verdict)) return event;
    const { kind, diagnostics } = event.result.verdict;
    return {
      ...event,
      result: { ...event.result, verdict: { kind, diagnostics: { ...diagnostics, trash: shortPath(kept) } } },
    };
  };
  return { events: events.map(moved), outcome };
}
