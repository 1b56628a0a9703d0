import { endFamily, type Family, membersOf, send } from './family.js';
import { hasProc, processIds } from './table.js';

/**
 * The interval between signals to a test that has timed out. Each signal returns from one function only, so many are
 * needed.
 */
const TICK_MS = 10;
const TICKS = 250;
const SIGTERM_TICKS = 50;
/** How many signals are sent for each search for the test's processes, which is far more expensive. */
const TICKS_PER_SEARCH = 10;

export interface Expiry {
  /** Fails the running test. Returns false if no test is running. */
  failTest(reason: string): boolean;
  stopScript(reason: string): void;
}

/** Applies the time limit to each test, to its clean-up, and to the code between two tests. */
export class TimeLimit {
  private timer: NodeJS.Timeout | undefined;
  /** The processes that existed before the running test began. */
  private older: readonly number[] = [];
  private lastJob = '';
  /** The processes that a timed-out test has started. */
  private overdue: Family | undefined;

  constructor(
    private readonly seconds: number,
    private readonly family: Family,
    private readonly expiry: Expiry,
  ) {
    this.restart();
  }

  restart(): void {
    this.cancel();
    // Timers overflow after 24 days.
    this.timer = setTimeout(() => this.expire(), Math.min(this.seconds * 1000, 2 ** 31 - 1));
  }

  /**
   * Records the existing processes. Without /proc that needs `ps`, which is slow, so it is done only after a new job
   * has started.
   */
  testBegins(lastJob: string): void {
    if (hasProc || lastJob !== this.lastJob) this.older = processIds();
    this.lastJob = lastJob;
  }

  /**
   * Restarts the limit when the shell reports progress. If the test had timed out, first ends its remaining processes.
   */
  async stepEnds(hurry: AbortSignal): Promise<void> {
    this.cancel();
    if (this.overdue) await endFamily(this.overdue, hurry);
    this.overdue = undefined;
    this.restart();
  }

  cancel(): void {
    clearTimeout(this.timer);
  }

  private expire(): void {
    const reason = `timed out after ${this.seconds} s`;
    if (!this.expiry.failTest(reason)) return this.expiry.stopScript(reason);
    const { family } = this;
    const members = membersOf(family);
    // Keep the shell alive. Without /proc, `older` may be out of date, so also keep orphaned daemons, which may be an
    // earlier test's.
    const heads = members.filter(
      ({ parent }) => parent === family.leader || (!hasProc && !members.some(({ pid }) => pid === parent)),
    );
    this.overdue = { ...family, spared: [...family.spared, ...this.older, ...heads.map(({ pid }) => pid)] };
    this.unwind(heads.find(({ parent }) => parent === family.leader)?.pid, this.overdue, 0);
  }

  private unwind(shell: number | undefined, test: Family, tick: number): void {
    if (tick === TICKS) return this.expiry.stopScript('');
    const members = tick % TICKS_PER_SEARCH === 0 ? membersOf(test) : [];
    // Signal the shell first, so that its trap is pending when its command dies and it starts no other.
    if (shell) send(shell, 'SIGVTALRM');
    for (const { pid } of members) send(pid, tick < SIGTERM_TICKS ? 'SIGTERM' : 'SIGKILL');
    this.timer = setTimeout(() => this.unwind(shell, test, tick + 1), TICK_MS);
  }
}
