import { now } from '../../clock.js';
import { endFamily, type Family, membersOf, send } from './family.js';
import { currentMoment, type Moment, startedBefore } from './moment.js';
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
  /** Handles the messages that the shell has sent so far. One of them may restart the limit. */
  readMessages(): void;
  /** Fails the running test. Returns false if no test is running. */
  failTest(reason: string): boolean;
  stopScript(reason: string): void;
}

/** Applies the time limit to each test, to its clean-up, and to the code between two tests. */
export class TimeLimit {
  private readonly launched = now();
  private timer: NodeJS.Timeout | undefined;
  /** Infinite while the limit does not apply. */
  private deadline = Infinity;
  /** When the running test began or, on a system that cannot tell that, the processes that existed then. */
  private began: Moment | number[] = [];
  private lastJob = '';
  /** The processes that a timed-out test has started. */
  private overdue: Family | undefined;

  constructor(
    private readonly seconds: number,
    private readonly clock: () => number,
    private readonly family: Family,
    private readonly expiry: Expiry,
  ) {
    this.restart();
  }

  /** Gives the script the full time again, and stops signalling a test that has timed out. */
  restart(): void {
    if (this.overdue) this.cancel();
    this.overdue = undefined;
    this.deadline = this.clock() + this.seconds * 1000;
    this.checkAtDeadline();
  }

  /** Records when a test begins. Without /proc that needs `ps`, which is slow, so it is done only after a new job. */
  testBegins(lastJob: string): void {
    if (hasProc || lastJob !== this.lastJob) this.began = currentMoment() ?? processIds();
    this.lastJob = lastJob;
  }

  /** If the test has timed out, returns a promise that resolves when its remaining processes have been ended. */
  endOverdue(hurry: AbortSignal): Promise<unknown> | undefined {
    if (!this.overdue) return undefined;
    this.cancel();
    return endFamily(this.overdue, hurry);
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.deadline = Infinity;
  }

  /** Sets the timer unless it is set. One that fires early is set again, which is cheaper than a timer for each test. */
  private checkAtDeadline(): void {
    if (this.timer || this.deadline === Infinity) return;
    const check = (): void => {
      this.timer = undefined;
      this.expiry.readMessages();
      if (this.clock() >= this.deadline) this.expire();
      else this.checkAtDeadline();
    };
    // Timers overflow after 24 days.
    this.timer = setTimeout(check, Math.min(Math.max(this.deadline - this.clock(), 1), 2 ** 31 - 1));
  }

  private expire(): void {
    this.cancel();
    const reason = `timed out after ${this.seconds} s`;
    if (!this.expiry.failTest(reason)) return this.expiry.stopScript(reason);
    const { family, began } = this;
    const members = membersOf(family);
    // Keep the shell alive. Without /proc, `began` may be out of date, so also keep orphaned daemons, which may be an
    // earlier test's.
    const heads = members.filter(
      ({ parent }) => parent === family.leader || (!hasProc && !members.some(({ pid }) => pid === parent)),
    );
    const shell = heads.find(({ parent }) => parent === family.leader)?.pid;
    const pids = members.map(({ pid }) => pid);
    const older = Array.isArray(began) ? began : startedBefore(began, pids, { pid: shell ?? 0, time: this.launched });
    this.overdue = { ...family, spared: [...family.spared, ...older, ...heads.map(({ pid }) => pid)] };
    this.unwind(shell, this.overdue, 0);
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
