import { readFileSync, statSync } from 'node:fs';
import { MAX_BYTES, type Source, sourceOf, TOO_LARGE } from './source.js';

/** Throws, naming the file and the cause. Only a regular file is opened: a FIFO or a device might never end. */
export function readSource(path: string): Source {
  let content: Buffer;
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error('is not a regular file');
    if (stats.size > MAX_BYTES) throw new Error(TOO_LARGE);
    content = readFileSync(path);
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    throw new Error(`${path}: ${/^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message}`, { cause: error });
  }
  return sourceOf(path, content);
}
