/**
 * The language server runs in a worker thread, because a thread has a `process.stdout` of its own. Whatever a plugin
 * prints there goes to standard error, where it cannot corrupt the protocol.
 */
import { once } from 'node:events';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { Worker } from 'node:worker_threads';
import { succeeds } from '../errors.js';
import { DIST } from '../installation.js';
import { stdout } from '../report/sink.js';

export { isMainThread } from 'node:worker_threads';

/** Runs the same shtest command in a worker thread, and returns its exit status. */
export async function runInThread(): Promise<number> {
  const worker = new Worker(join(DIST, 'shtest.cjs'), { argv: process.argv.slice(2), stdin: true, stdout: true });
  if (worker.stdin) process.stdin.pipe(worker.stdin);
  worker.stdout.pipe(process.stderr);
  const [status] = await once(worker, 'exit');
  return Number(status);
}

/** Returns a stream to the real standard output. The server exits if the editor has closed it. */
export function protocolOutput(): Writable {
  return new Writable({ write: (chunk, _, done) => (succeeds(() => stdout(chunk)) ? done() : process.exit(1)) });
}
