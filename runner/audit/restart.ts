/**
 * Notices when experiments may have disturbed the real run of a script, and asks for the script to be run again.
 *
 * A checkpoint cannot restore a process. An experiment may stop a daemon or change its state, and a background job
 * may write to the copy of the trash directory instead of the original. The real run then fails or waits for ever.
 */
import { newAudit } from './experiments.js';
import type { AuditedTest, Restart, TestResult } from './messages.js';

/** How long a disturbed script may take from the end of one test to the next experiment or verdict. */
const IDLE_MS = 15_000;
const MAX_TIMER_MS = 2 ** 31 - 1;

export class RestartGuard {
  restarting = false;
  /** The test that has had experiments and has no verdict yet. */
  private current: AuditedTest | undefined;
  private experimenting = false;
  /** Whether any experiment was made while the script had a background process. */
  private disturbed = false;
  private lastNumber = 0;
  private timer: NodeJS.Timeout | undefined;

  /** `previous` is the restart that led to this run, if any. `onRestart` must stop the script. */
  constructor(
    readonly previous: Restart | undefined,
    private readonly onRestart: (restart: Restart) => void,
  ) {}

  experimentsBegin(test: AuditedTest): void {
    this.cancelTimer();
    this.current = test;
    this.experimenting = true;
  }

  /** The real run of the test is next. It should take no longer than `limitMs`. */
  experimentsEnd(hadBackgroundProcess: boolean, limitMs: number): void {
    this.experimenting = false;
    this.disturbed ||= hadBackgroundProcess;
    this.startTimer(limitMs);
  }

  /** Restarts the script if this result is a failure that experiments may have caused. */
  checkResult({ number, failure }: TestResult): void {
    const failed = failure !== undefined;
    if (failed && this.experimenting) this.restart('the script ended during its experiments');
    else if (failed && (this.disturbed || this.current?.passedOnCopy))
      this.restart('it fails after experiments, which change a state that cannot be restored');
    this.lastNumber = number;
    this.current = undefined;
    this.startTimer(IDLE_MS);
  }

  /** Restarts the script. The current test will be reported as not audited, for this reason. */
  restart(reason: string): void {
    const { number = this.lastNumber + 1, programs = new Set<string>(), passedOnCopy } = this.current ?? {};
    this.request({ number, audit: { ...newAudit(), programs, passedOnCopy, notAudited: reason } });
  }

  /** Restarts the script, so that the test's next unconfirmed crash meets fresh background processes. */
  restartToConfirm(test: AuditedTest): void {
    this.request({ number: test.number, audit: test });
  }

  cancelTimer(): void {
    clearTimeout(this.timer);
  }

  private request(restart: Restart): void {
    if (this.restarting) return;
    this.restarting = true;
    this.onRestart(restart);
  }

  private startTimer(ms: number): void {
    this.cancelTimer();
    const expire = (): void => this.restart('it hangs after experiments, which have disturbed a background process');
    if (this.disturbed) this.timer = setTimeout(expire, Math.min(ms, MAX_TIMER_MS));
  }
}
