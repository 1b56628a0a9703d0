import { constants, openSync, readSync } from 'node:fs';
import { Socket } from 'node:net';

const SIZE = 64 * 1024;
/** A pipe holds no more than this, so what comes after it was written later. */
const MOST_PENDING = 1024 * 1024;

const buffer = Buffer.allocUnsafe(SIZE);

/** Reads a FIFO as data comes, or at once on demand. A chunk is valid only until `onChunk` returns. */
export class FifoReader {
  private readonly fd: number;
  private readonly socket: Socket;

  /** `lasting` holds the FIFO open for writing too, for writers that come and go. */
  constructor(path: string, lasting: boolean, private readonly onChunk: (chunk: Buffer) => void) {
    this.fd = openSync(path, (lasting ? constants.O_RDWR : constants.O_RDONLY) | constants.O_NONBLOCK);
    const callback = (size: number): boolean => {
      onChunk(buffer.subarray(0, size));
      return true;
    };
    // With `onread`, nothing waits in a stream's buffer for `drain` to overtake.
    const options = { fd: this.fd, readable: true, writable: false, onread: { buffer, callback } };
    this.socket = new Socket(options);
  }

  /** Takes all that has been written so far. Says whether some process still has the FIFO open. */
  drain(): boolean {
    if (this.socket.destroyed) return false;
    for (let total = 0; total <= MOST_PENDING; ) {
      const size = this.read();
      if (size <= 0) return size < 0;
      this.onChunk(buffer.subarray(0, size));
      total += size;
    }
    return true;
  }

  close(): void {
    this.socket.destroy();
  }

  private read(): number {
    // An empty FIFO is reported by an exception, and its stack trace would be most of a quick test's cost.
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    try {
      return readSync(this.fd, buffer, 0, SIZE, null);
    } catch {
      return -1;
    } finally {
      Error.stackTraceLimit = limit;
    }
  }
}
