import type { JobLimit } from './job-limit.js';
import type { Pool } from './pool.js';

/** The interval between load measurements. The kernel counts idle time in steps of 10 ms, so less would be noisy. */
const SAMPLE_MS = 100;

export interface Schedule<Item> {
  readonly limit: JobLimit;
  /** Returns whether an item must run alone. */
  isSerial(item: Item): boolean;
}

/**
 * Starts the items in order, as the limit allows. Items that were never started are missing from the result.
 * `runOne` may call `onExit` when only clean-up remains, so that the next item can start in the meantime.
 */
export async function runAll<Item, Outcome>(
  items: readonly Item[],
  { limit, isSerial }: Schedule<Item>,
  pool: Pool,
  runOne: (item: Item, onExit: (() => void) | undefined) => Promise<Outcome>,
): Promise<Map<Item, Outcome>> {
  const outcomes = new Map<Item, Outcome>();
  const running = new Set<Item>();
  /** The items that are running or cleaning up. */
  const unfinished = new Set<Item>();
  const errors: unknown[] = [];
  let wake = (): void => undefined;
  const nextChange = (): Promise<void> => new Promise((resolve) => (wake = resolve));
  const hasRoom = (): boolean => running.size < limit.current && unfinished.size < 2 * limit.current;

  async function run(item: Item, alone: boolean): Promise<void> {
    const onExit = (): void => {
      running.delete(item);
      wake();
    };
    running.add(item);
    unfinished.add(item);
    try {
      outcomes.set(item, await runOne(item, alone ? undefined : onExit));
    } catch (error) {
      errors.push(error);
      pool.stopForError(error);
    }
    unfinished.delete(item);
    onExit();
  }

  function measure(): void {
    limit.update?.(running.size);
    wake();
  }

  const timer = limit.update && setInterval(measure, SAMPLE_MS);
  for (const item of items) {
    const alone = limit.max === 1 || isSerial(item);
    while (alone ? unfinished.size > 0 : !hasRoom()) await nextChange();
    if (pool.stopped) break;
    const finished = run(item, alone);
    if (alone) await finished;
  }
  while (unfinished.size > 0) await nextChange();
  clearInterval(timer);
  if (errors.length > 0) throw errors[0];
  return outcomes;
}
