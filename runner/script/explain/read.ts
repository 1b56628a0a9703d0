import { closeSync, constants, fstatSync, openSync, readSync, statSync } from 'node:fs';

/** Returns the last `most` bytes of a regular file, or else undefined. Opening a FIFO would affect its other users. */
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
