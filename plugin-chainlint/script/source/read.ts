import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { MAX_BYTES, RefusedError, type Source, sourceOf, TOO_LARGE } from './source.js';

/** The buffer for every file that fits. It can be reused, because a source keeps only a string. */
const shared = Buffer.allocUnsafeSlow(256 * 1024);

/** Reads a file. Throws an error that names the file and the cause. */
export function readSource(path: string): Source {
  let content: Buffer | undefined;
  try {
    content = readUnlessTooLarge(path);
  } catch (error) {
    throw new Error(`${path}: ${causeOf(error)}`, { cause: error });
  }
  if (!content) throw new RefusedError(`${path}: ${TOO_LARGE}`);
  return sourceOf(path, content);
}

/** Returns an error's message. For a system error, returns only the cause, without the code and the path. */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/**
 * Returns a file's content, or undefined if it is too large. Throws unless it is a regular file, since a FIFO or a
 * device might never end.
 */
function readUnlessTooLarge(path: string): Buffer | undefined {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
  try {
    const { mode, size } = fstatSync(descriptor);
    if ((mode & constants.S_IFMT) !== constants.S_IFREG) throw new Error('is not a regular file');
    if (size > MAX_BYTES) return undefined;
    const buffer = size <= shared.length ? shared : Buffer.allocUnsafeSlow(size);
    let length = 0;
    for (let count = 1; count > 0 && length < size; length += count)
      count = readSync(descriptor, buffer, length, size - length, length);
    return buffer.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}
