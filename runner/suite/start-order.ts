import type { Job } from '../script/job.js';

type Planned = Pick<Job, 'script' | 'size'>;

/** Scripts faster than this keep their order, so that their TAP can be printed without waiting for other scripts. */
const QUICK_MS = 50;
/** Below this many bytes, a script's size says nothing about its run time. */
const SMALL_SIZE = 1024;
/** How many times longer a script may take than its size suggests, without delaying the end of the run. */
const SIZE_MARGIN = 2;

/**
 * Returns the jobs in the order in which to start them, so that no long script starts last. Serial scripts come first,
 * then those with no saved time, and then the others, slowest first. `width` is the most scripts that can run at once.
 */
export function startOrder<T extends Planned>(jobs: readonly T[], width: number, isSerial: (job: T) => boolean): T[] {
  const ms = ({ script }: T): number => Math.max(script.expectedMs ?? 0, QUICK_MS);
  const parallel = jobs.filter((job) => !isSerial(job));
  const untimed = parallel.filter(({ script }) => script.expectedMs === undefined);
  const timed = parallel.filter(({ script }) => script.expectedMs !== undefined);
  return [...jobs.filter(isSerial), ...orderBySize(untimed, width), ...timed.sort((a, b) => ms(b) - ms(a))];
}

/**
 * Estimates run times from file sizes, and moves a large script to the front if it could otherwise finish last. The
 * rest keep their order: TAP is printed in that order, so a full sort would keep a long CI job silent until its end.
 */
function orderBySize<T extends Planned>(jobs: readonly T[], width: number): T[] {
  let remaining = jobs.reduce((sum, { size }) => sum + size, 0);
  const large = Math.max(SMALL_SIZE, remaining / jobs.length);
  const early: T[] = [];
  const rest: T[] = [];
  for (const job of jobs) {
    remaining -= job.size;
    const couldFinishLast = job.size > large && job.size * SIZE_MARGIN > remaining / width;
    (couldFinishLast ? early : rest).push(job);
  }
  return [...early.sort((a, b) => b.size - a.size), ...rest];
}
