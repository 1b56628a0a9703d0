import type { Job } from '../script/job.js';
import type { ScriptOutcome } from '../script/run.js';
import type { Pool } from './pool.js';

/** Runs the jobs in order, `width` at a time. Jobs that were never started are missing from the result. */
export async function runAll(
  jobs: readonly Job[],
  width: number,
  pool: Pool,
  runOne: (job: Job, onExit: (() => void) | undefined) => Promise<ScriptOutcome>,
): Promise<Map<Job, ScriptOutcome>> {
  const outcomes = new Map<Job, ScriptOutcome>();
  const queue = jobs.values();
  await pool.loops(Math.min(width, jobs.length), async () => {
    let clearing: Promise<unknown> | undefined;
    for (const job of queue) {
      if (pool.stopped) break;
      // With more than one job, a script's trash directory is removed while the next script runs.
      const earlier = clearing;
      await new Promise<unknown>((next, fail) => {
        clearing = runOne(job, width > 1 ? () => next(undefined) : undefined).then((outcome) =>
          outcomes.set(job, outcome),
        );
        clearing.then(next, fail);
      });
      await earlier;
    }
    await clearing;
  });
  return outcomes;
}

/** Scripts faster than this keep their order, so that their TAP can be printed without waiting for other scripts. */
const QUICK_MS = 50;

/**
 * Returns the jobs with the slowest first, so that no long script starts last. A script with no saved time counts as
 * slowest.
 */
export function slowestFirst<T extends Pick<Job, 'script'>>(jobs: readonly T[]): T[] {
  const ms = ({ script }: T): number => Math.max(script.expectedMs ?? Number.MAX_SAFE_INTEGER, QUICK_MS);
  return jobs.toSorted((a, b) => ms(b) - ms(a));
}
