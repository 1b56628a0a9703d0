import { endFamily, type Family, membersOf, send } from './family.js';
import { hasProc, processIds } from './table.js';

/** A signal ends only the function that it lands in, which in a busy loop is mostly a mark. So it takes many. */
const TICK_MS = 10;
const TICKS = 250;
const POLITE_TICKS = 50;
/** To look for the test's processes costs far more than a signal. */
const TICKS_A_SEARCH = 10;

export interface Expiry {
  /** Fails the running test. Says whether there is one. */
  failTest(complaint: string): boolean;
  stopScript(complaint: string): void;
}

/** Limits each test, its clean-up, and each stretch between tests. */
export class TimeLimit {
  private timer: NodeJS.Timeout | undefined;
  /** The processes that were there before the running test. */
  private older: readonly number[] = [];
  private lastJob = '';
  /** What a test that is out of time has started. */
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

  /** To run ps for each test would cost ten times the test, so that is done only when the shell has started a job. */
  testBegins(lastJob: string): void {
    if (hasProc || lastJob !== this.lastJob) this.older = processIds();
    this.lastJob = lastJob;
  }

  /** The shell has reported a step. If that took force, ends the rest of what the test started. */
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
    const complaint = `timed out after ${this.seconds} s`;
    if (!this.expiry.failTest(complaint)) return this.expiry.stopScript(complaint);
    const { family } = this;
    const members = membersOf(family);
    // Besides the shell: if `older` may be stale, a daemon whose parent has gone may be an earlier test's.
    const heads = members.filter(
      ({ parent }) => parent === family.leader || (!hasProc && !members.some(({ pid }) => pid === parent)),
    );
    this.overdue = { ...family, spared: [...family.spared, ...this.older, ...heads.map(({ pid }) => pid)] };
    this.unwind(heads.find(({ parent }) => parent === family.leader)?.pid, this.overdue, 0);
  }

  private unwind(shell: number | undefined, test: Family, tick: number): void {
    if (tick === TICKS) return this.expiry.stopScript('');
    const members = tick % TICKS_A_SEARCH === 0 ? membersOf(test) : [];
    // First, so that the shell's trap is pending when its command dies, and it starts no other.
    if (shell) send(shell, 'SIGVTALRM');
    for (const { pid } of members) send(pid, tick < POLITE_TICKS ? 'SIGTERM' : 'SIGKILL');
    this.timer = setTimeout(() => this.unwind(shell, test, tick + 1), TICK_MS);
  }
}
