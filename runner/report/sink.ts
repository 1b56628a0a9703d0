import { writeSync } from 'node:fs';
import { errorCode, reasonOf } from '../errors.js';

/** A function that writes a part of a report. Throws if it cannot. */
export type Sink = (output: string | Uint8Array) => void;

/** Thrown when the reader has closed the pipe, as in `shtest | head -1`. The run stops without a message. */
export class ReaderGone extends Error {}

const pause = new Int32Array(new SharedArrayBuffer(4));

/** Returns a sink that writes synchronously, so that a slow reader slows the run down instead of filling its memory. */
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
