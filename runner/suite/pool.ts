import { reasonOf } from '../errors.js';
import type { Job, Run, Stop } from '../script/job.js';
import { type ScriptOutcome, ScriptRun } from '../script/run.js';

/** Tracks the running scripts, so that they can all be stopped. */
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
    // Defer this, because a result may have caused the stop, and its script is then still handling a message.
    queueMicrotask(() => this.running.forEach((script) => script.stop(stop)));
  }

  stopForError(error: unknown): void {
    this.stop({ signal: 'SIGTERM', why: reasonOf(error) });
  }

  /** Runs `count` loops concurrently. If one throws, stops the scripts, waits for the other loops and rethrows. */
  async loops(count: number, loop: (index: number) => Promise<void>): Promise<void> {
    const guarded = (_: unknown, index: number): Promise<void> =>
      loop(index).catch((error: unknown) => {
        this.stopForError(error);
        throw error;
      });
    const failure = (await Promise.allSettled(Array.from({ length: count }, guarded))).find(
      (each) => each.status === 'rejected',
    );
    if (failure) throw failure.reason;
  }
}
