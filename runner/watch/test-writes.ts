/** After this many changes at the same point of a run, a file is assumed to be written by a test. */
const REPEATS = 3;
const SAME_MS = 100;
const SAME_SHARE = 0.1;

interface Seen {
  readonly run: number;
  readonly ms: number;
  readonly repeats: number;
}

/**
 * Detects watched files that the tests themselves write, which would otherwise trigger runs forever. The system does
 * not say who wrote a file, but a test writes at the same point of every run and never between runs. Times come from
 * `Date.now`.
 */
export class TestWrites {
  private run = { number: 0, start: 0, end: 0 };
  private previous = this.run;
  private readonly seen = new Map<string, Seen>();
  private readonly usersOwn = new Set<string>();

  constructor(private readonly found: (key: string) => void) {}

  runStarts(at: number): void {
    this.previous = this.run;
    this.run = { number: this.run.number + 1, start: at, end: Infinity };
  }

  /** Records the end of the run. `at` is when its last script ended. */
  runEnded(at: number): void {
    this.run.end = at;
  }

  /**
   * Records a change, and returns whether a test made it. `key` is the file, or its directory if the name may vary
   * between runs.
   */
  isWrittenByTest(file: string, key: string, changedAt: number): boolean {
    // A change made by a stopped run's clean-up may be reported after the next run has started.
    const { number, start, end } = changedAt < this.run.start ? this.previous : this.run;
    if (changedAt > end) this.usersOwn.add(file);
    if (this.usersOwn.has(file)) return false;
    const last = this.seen.get(key);
    if (last && (last.repeats >= REPEATS || last.run >= number)) return last.repeats >= REPEATS;
    const ms = changedAt - start;
    const repeats = last && Math.abs(ms - last.ms) <= SAME_MS + ms * SAME_SHARE ? last.repeats + 1 : 1;
    this.seen.set(key, { run: number, ms, repeats });
    if (repeats >= REPEATS) this.found(key);
    return repeats >= REPEATS;
  }
}
