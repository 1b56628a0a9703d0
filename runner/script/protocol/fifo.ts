import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { now } from '../../clock.js';
import { succeeds } from '../../errors.js';

const SIZE = 64 * 1024;
/** The largest capacity of a pipe. Anything beyond this much was written after draining began. */
const MOST_PENDING = 1024 * 1024;
/** How long to read without pauses after a large chunk. More output is likely, and a pause would block the writer. */
const FLOOD_MS = 1000;
/** The size of a chunk that counts as large. It is the smallest capacity that a FIFO has on any system. */
const FLOOD_SIZE = 4096;

const buffer = Buffer.allocUnsafe(SIZE);

/** Both ends of a FIFO. Keeping the write end open prevents an end of file when other writers close it. */
export class Fifo {
  private readonly readEnd: number;
  /** The descriptor of the write end. Undefined once the FIFO has been deleted. */
  private writeEnd: number | undefined;
  private socket: Socket | undefined;
  private pause: NodeJS.Timeout | undefined;

  /**
   * If `onChunk` is given, it is called with data as it arrives. The chunk is valid only during the call. After a small
   * chunk, reading pauses for `pauseMs`, so that frequent small writes do not each wake the runner.
   */
  constructor(
    private readonly path: string,
    private readonly onChunk?: (chunk: Buffer) => void,
    pauseMs = 0,
  ) {
    this.readEnd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    this.writeEnd = this.openWriteEnd();
    if (!onChunk) return;
    let floodUntil = 0;
    const callback = (size: number): boolean => {
      onChunk(buffer.subarray(0, size));
      if (size >= FLOOD_SIZE) floodUntil = now() + FLOOD_MS;
      if (pauseMs === 0 || now() < floodUntil) return true;
      this.pause = setTimeout(() => this.socket?.resume(), pauseMs);
      return false;
    };
    // `onread` bypasses the stream's buffer, so `drain` cannot deliver data out of order.
    const options = { fd: this.readEnd, readable: true, writable: false, onread: { buffer, callback } };
    this.socket = new Socket(options);
  }

  write(line: string): void {
    if (this.writeEnd !== undefined) writeSync(this.writeEnd, line);
  }

  /** Reads everything that has been written so far. Returns whether the FIFO is still open for writing. */
  drain(): boolean {
    for (let total = 0; total <= MOST_PENDING;) {
      const size = this.read();
      if (size <= 0) return size < 0;
      this.onChunk?.(buffer.subarray(0, size));
      total += size;
    }
    return true;
  }

  /**
   * Does the same as `drain`, and is faster if the FIFO is empty. It writes a NUL first and leaves that out of the data,
   * because reading an empty FIFO throws, which is slow.
   */
  flush(): void {
    if (!succeeds(() => this.write('\0'))) return void this.drain();
    for (let total = 0, size; total <= MOST_PENDING && (size = this.read()) > 0; total += size) {
      const isLast = size < SIZE || buffer[size - 1] === 0;
      const added = isLast ? buffer.lastIndexOf(0, size - 1) : -1;
      if (added >= 0) buffer.copyWithin(added, added + 1, size--);
      if (size > 0) this.onChunk?.(buffer.subarray(0, size));
      if (isLast) return;
    }
  }

  /** Drains the FIFO, and returns whether another process has it open for writing. */
  finish(): boolean {
    this.closeWriteEnd();
    const held = this.drain();
    try {
      this.writeEnd = this.openWriteEnd();
    } catch (error) {
      throw new Error(`shtest's working file ${this.path} was deleted while the script ran`, { cause: error });
    }
    return held;
  }

  close(): void {
    clearTimeout(this.pause);
    if (this.socket) this.socket.destroy();
    else closeSync(this.readEnd);
    this.closeWriteEnd();
  }

  private closeWriteEnd(): void {
    if (this.writeEnd !== undefined) closeSync(this.writeEnd);
    this.writeEnd = undefined;
  }

  private openWriteEnd(): number {
    return openSync(this.path, constants.O_WRONLY | constants.O_NONBLOCK);
  }

  private read(): number {
    try {
      return readSync(this.readEnd, buffer, 0, SIZE, null);
    } catch {
      return -1;
    }
  }
}
