/** Divides the scripts between this thread and worker threads, if the input is large enough for that to be faster. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Worker } from 'node:worker_threads';
import type { FindingSource, Plan, ScriptResult } from './linter.js';
import { type Done, drain } from './queue.js';

/** One more thread is started for this many bytes of input. A worker has to start and compile the parser again. */
const BYTES_PER_THREAD = 12 * 1024 * 1024;
/**
 * Replaces `BYTES_PER_THREAD` if `--jobs` is given. With less input, the work is finished before a worker has started.
 */
const BYTES_PER_REQUESTED_THREAD = 256 * 1024;

export function threadsFor({ scripts }: Plan, jobs: number | undefined, cores: () => number): number {
  if (jobs === 1 || scripts.length === 1) return 1;
  const bytes = scripts.reduce((sum, { path }) => sum + sizeOf(path), 0);
  const useful = Math.min(scripts.length, Math.floor(bytes / (jobs ? BYTES_PER_REQUESTED_THREAD : BYTES_PER_THREAD)));
  return useful < 2 ? 1 : Math.min(useful, jobs ?? cores());
}

function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    // The error is reported when the script is read.
    return 0;
  }
}

/** Calls `accept` for each script in the plan's order, whichever thread checked it. */
export async function lintAll(
  plan: Plan,
  threads: number,
  source: FindingSource | undefined,
  accept: (result: ScriptResult) => void,
): Promise<void> {
  const queue = { plan, taken: new Int32Array(new SharedArrayBuffer(4)) };
  const early = new Map<number, ScriptResult>();
  let next = 0;
  const deliver = ({ index, result }: Done): void => {
    early.set(index, result);
    for (let ready; (ready = early.get(next)); early.delete(next++)) accept(ready);
  };
  if (threads === 1) return drain(queue, deliver, source);

  const threading = await import('node:worker_threads');
  const workers: Worker[] = [];
  try {
    while (workers.length < threads - 1)
      workers.push(new threading.Worker(join(import.meta.dirname, 'lint-worker.cjs'), { workerData: queue }));
    await new Promise<void>((resolve, reject) => {
      const receive = (done: Done): void => {
        try {
          deliver(done);
          if (next === plan.scripts.length) resolve();
        } catch (error) {
          reject(error);
        }
      };
      for (const worker of workers) worker.on('message', receive).on('error', reject);
      drain(queue, receive);
    });
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
