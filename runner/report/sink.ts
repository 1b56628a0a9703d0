import { writeSync } from 'node:fs';
import { errorCode, reasonOf } from '../errors.js';

/** Where a report goes. Throws if it cannot be written. */
export type Sink = (output: string | Uint8Array) => void;

/** The reader has gone, as in `shtest | head -1`: a reason to stop, but nothing to complain of. */
export class ReaderGone extends Error {}

const pause = new Int32Array(new SharedArrayBuffer(4));

/** Writes at once and in full, so that a slow reader holds the run back instead of filling its memory. */
export function descriptorSink(fd: number, name: string): Sink {
  return (output) => {
    const bytes = typeof output === 'string' ? Buffer.from(output) : output;
    for (let done = 0; done < bytes.length;) {
      try {
        done += writeSync(fd, bytes, done);
      } catch (error) {
        const code = errorCode(error);
        if (code === 'EPIPE' || code === 'ECONNRESET') throw new ReaderGone();
        if (code !== 'EAGAIN') throw new Error(`cannot write ${name}: ${reasonOf(error)}`, { cause: error });
        Atomics.wait(pause, 0, 0, 1);
      }
    }
  };
}

export const stdout: Sink = descriptorSink(1, 'standard output');
export const stderr: Sink = descriptorSink(2, 'standard error');
