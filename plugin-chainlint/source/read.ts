import { readFileSync, statSync } from 'node:fs';
import { MAX_BYTES, RefusedError, type Source, sourceOf, TOO_LARGE } from './source.js';

/** Throws, naming the file and the cause. Only a regular file is opened: a FIFO or a device might never end. */
export function readSource(path: string): Source {
  let content: Buffer | undefined;
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error('is not a regular file');
    if (stats.size <= MAX_BYTES) content = readFileSync(path);
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    throw new Error(`${path}: ${/^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message}`, { cause: error });
  }
  if (!content) throw new RefusedError(`${path}: ${TOO_LARGE}`);
  return sourceOf(path, content);
}
