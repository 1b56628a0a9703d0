import { reasonOf } from '../errors.js';
import type { Job, Run, Stop } from '../script/job.js';
import { type ScriptOutcome, ScriptRun } from '../script/run.js';

/** The scripts that are running, and the one way to stop them all. */
export class Pool {
  stopped: Stop | undefined;
  private readonly running = new Set<ScriptRun>();

  async run(job: Job, run: Run, onExit?: () => void): Promise<ScriptOutcome> {
    const script = new ScriptRun(job, run);
    this.running.add(script);
    try {
      return await script.outcome(onExit);
    } finally {
      this.running.delete(script);
    }
  }

  stop(stop: Stop): void {
    if (this.stopped) return;
    this.stopped = stop;
    // A result may be what stops the run, and its script is then in the middle of a message.
    queueMicrotask(() => this.running.forEach((script) => script.stop(stop)));
  }

  /** Runs `count` loops side by side, and waits for all even if one fails. */
  async loops(count: number, loop: (index: number) => Promise<void>): Promise<void> {
    const guarded = (_: unknown, index: number): Promise<void> =>
      loop(index).catch((error: unknown) => {
        this.stop({ signal: 'SIGTERM', why: reasonOf(error) });
        throw error;
      });
    const failure = (await Promise.allSettled(Array.from({ length: count }, guarded))).find(
      (each) => each.status === 'rejected',
    );
    if (failure) throw failure.reason;
  }
}
