import { endFamily, type Family, membersOf, send } from './family.js';
import { processIds } from './process-table.js';
import type { Shell } from './shell.js';

const ROUND_MS = 100;
const POLITE_ROUNDS = 5;
const ROUNDS = 25;

/** Limits each test, its clean-up, and each stretch between tests. */
export class TimeLimit {
  private timer: NodeJS.Timeout | undefined;
  /** What the running test has started: a daemon from an earlier test is spared. */
  private test: Family;
  private unwinding = false;

  /** `onExpiry` says whether a test is running; if none is, the whole script is stopped. */
  constructor(
    private readonly seconds: number,
    private readonly shell: Shell,
    private readonly onExpiry: (complaint: string) => boolean,
  ) {
    this.test = shell.family;
    this.restart();
  }

  restart(): void {
    this.cancel();
    // Timers overflow after 24 days.
    this.timer = setTimeout(() => this.expire(), Math.min(this.seconds * 1000, 2 ** 31 - 1));
  }

  testBegins(): void {
    this.test = { ...this.shell.family, strangers: processIds() };
  }

  /** The shell has reported a step. If that took force, ends the rest of what the test started. */
  async stepEnds(hurry: AbortSignal): Promise<void> {
    this.cancel();
    if (this.unwinding) await endFamily(this.test, hurry);
    this.unwinding = false;
    this.restart();
  }

  cancel(): void {
    clearTimeout(this.timer);
  }

  private expire(): void {
    this.unwinding = this.onExpiry(`timed out after ${this.seconds} s`);
    if (this.unwinding) this.unwind(0);
    else this.shell.stop('SIGTERM');
  }

  private unwind(round: number): void {
    if (round === ROUNDS) return this.shell.stop('SIGTERM');
    const members = membersOf(this.test);
    // First, so that the shell's trap is pending when its command dies, and it starts no other.
    this.shell.signal('SIGVTALRM');
    for (const { pid } of members) send(pid, round < POLITE_ROUNDS ? 'SIGTERM' : 'SIGKILL');
    this.timer = setTimeout(() => this.unwind(round + 1), ROUND_MS);
  }
}
