import type { Job } from '../script/job.js';
import type { ScriptOutcome } from '../script/run.js';
import type { Pool } from './pool.js';

/** Runs the jobs in their order, `width` at a time. Those that were never started have no outcome. */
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
      // One script's trash directory is removed while the next runs, unless they are to run strictly in turn.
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

/** Scripts quicker than this keep their order, in which their TAP need not wait for any other's. */
const QUICK_MS = 50;

/** So that no long script starts last. One that has no time yet might be the longest. */
export function slowestFirst<T extends Pick<Job, 'script'>>(jobs: readonly T[]): T[] {
  const ms = ({ script }: T): number => Math.max(script.expectedMs ?? Number.MAX_SAFE_INTEGER, QUICK_MS);
  return jobs.toSorted((a, b) => ms(b) - ms(a));
}
