import { closeSync, constants, fstatSync, openSync, readSync, statSync } from 'node:fs';

/** The last `most` bytes of a regular file, or nothing. To open a FIFO would disturb whoever else has it open. */
export function readEnd(path: string, most: number): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const { size } = fstatSync(descriptor);
    const bytes = Buffer.alloc(Math.min(size, most));
    const count = readSync(descriptor, bytes, 0, bytes.length, size - bytes.length);
    return count === bytes.length ? bytes : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
