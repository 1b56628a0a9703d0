import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { now } from '../../clock.js';

const SIZE = 64 * 1024;
/** A pipe holds no more than this, so what comes after it was written later. */
const MOST_PENDING = 1024 * 1024;
/** After a large chunk, more is likely on its way, and a rest would hold the writer up. */
const FLOOD_MS = 1000;
/** The least that any system's FIFO holds; macOS's holds twice this. */
const FLOOD_SIZE = 4096;

const buffer = Buffer.allocUnsafe(SIZE);

/** Both ends of a FIFO. Holding the write end lets other writers come and go without an end of file. */
export class Fifo {
  private readonly readEnd: number;
  /** Undefined once the FIFO has been deleted. */
  private writeEnd: number | undefined;
  private socket: Socket | undefined;
  private rest: NodeJS.Timeout | undefined;

  /**
   * With `onChunk` it is read as data comes. A chunk is valid only until that returns.
   * After a small chunk it rests for `restMs`, so that a trickle does not wake the runner at each drop.
   */
  constructor(
    private readonly path: string,
    private readonly onChunk?: (chunk: Buffer) => void,
    restMs = 0,
  ) {
    this.readEnd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    this.writeEnd = this.openWriteEnd();
    if (!onChunk) return;
    let floodUntil = 0;
    const callback = (size: number): boolean => {
      onChunk(buffer.subarray(0, size));
      if (size >= FLOOD_SIZE) floodUntil = now() + FLOOD_MS;
      if (restMs === 0 || now() < floodUntil) return true;
      this.rest = setTimeout(() => this.socket?.resume(), restMs);
      return false;
    };
    // With `onread`, nothing waits in a stream's buffer for `drain` to overtake.
    const options = { fd: this.readEnd, readable: true, writable: false, onread: { buffer, callback } };
    this.socket = new Socket(options);
  }

  write(line: string): void {
    if (this.writeEnd !== undefined) writeSync(this.writeEnd, line);
  }

  /** Takes all that has been written so far. Says whether the FIFO is still open for writing. */
  drain(): boolean {
    for (let total = 0; total <= MOST_PENDING;) {
      const size = this.read();
      if (size <= 0) return size < 0;
      this.onChunk?.(buffer.subarray(0, size));
      total += size;
    }
    return true;
  }

  /** Drops all that has been written so far. The byte spares the exception by which Node reports an empty FIFO. */
  discard(): void {
    try {
      this.write('\0');
    } catch {
      // It is full, which serves as well.
    }
    for (let total = 0; total <= MOST_PENDING && this.read() === SIZE;) total += SIZE;
  }

  /** Drains it, and says whether another process has it open for writing. If none has, that costs no exception. */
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
    clearTimeout(this.rest);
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
