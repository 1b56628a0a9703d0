/** So many changes, each as far into its run as the last, are not a person's saves. */
const REPEATS = 3;
const SAME_MS = 100;
const SAME_SHARE = 0.1;

interface Seen {
  readonly run: number;
  readonly ms: number;
  readonly repeats: number;
}

/**
 * Finds the watched files that tests write, each write of which would start another run. Nothing tells who wrote a
 * file, but a test does so run after run at the same point, and never between runs. Times are those of `Date.now`.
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

  /** `at` is when its last script ended. */
  runEnded(at: number): void {
    this.run.end = at;
  }

  /** `key` is the file, or its folder if a test may give it a new name each time. */
  isWrittenByTest(file: string, key: string, changedAt: number): boolean {
    // Word of what a stopped run's clean-up did may come when the next has started.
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
