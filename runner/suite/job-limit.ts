import { boundsFor, delayByExtraScripts, nextLimit } from './concurrency.js';
import { usableCores } from './cores.js';

/** The limit on the number of scripts that run at once. */
export interface JobLimit {
  readonly current: number;
  /** The highest value that `current` can have. */
  readonly max: number;
  /** The total time that a script may have lost so far because more scripts than cores were running. */
  readonly delayMs: number;
  /** Measures the load and adjusts `current`. A fixed limit does not have this method. */
  update?(running: number): void;
}

export function fixedLimit(count: number): JobLimit {
  return { current: count, max: count, delayMs: 0 };
}

/** Returns a limit that starts at one script for each core, and rises while the cores are idle. */
export async function loadAwareLimit(): Promise<JobLimit> {
  const { descriptorLimit, loadSampler } = await import('./load.js');
  const bounds = boundsFor(usableCores(), descriptorLimit());
  const sample = loadSampler();
  const limit = {
    current: bounds.min,
    max: bounds.max,
    delayMs: 0,
    update(running: number): void {
      const load = sample();
      limit.current = nextLimit(running, load, bounds);
      limit.delayMs += delayByExtraScripts(running, load, bounds);
    },
  };
  return limit;
}
