/** Writes files atomically: a reader sees the old content or the new, and never a part of it. */
import { accessSync, constants, lstatSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { errorCode, reasonOf } from '../errors.js';
import libraries from './libraries.cjs';
import { realPathOf } from './paths.js';

/** The errors of a file that can be written but not replaced: it is a mount point, or its folder is not ours. */
const CANNOT_REPLACE = ['EBUSY', 'EACCES', 'EPERM', 'EROFS', 'ENAMETOOLONG'];

/**
 * Writes a file that shtest generates, and creates the folders above it. A symbolic link is followed, and a device or
 * a pipe is written to directly. Throws an error that names the file.
 */
export function writeWhole(file: string, parts: readonly (string | Uint8Array)[]): void {
  const content = Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part)));
  try {
    if (isStream(file)) return writeFileSync(file, content, { flag: 'a' });
    mkdirSync(dirname(file), { recursive: true });
    const exists = statSync(file, { throwIfNoEntry: false }) !== undefined;
    const isDanglingLink = !exists && lstatSync(file, { throwIfNoEntry: false }) !== undefined;
    if (isDanglingLink) return writeFileSync(file, content);
    if (exists) accessSync(file, constants.W_OK);
    try {
      replace(file, (temporary) => writeFileSync(temporary, content));
    } catch (error) {
      if (!CANNOT_REPLACE.includes(errorCode(error) ?? '')) throw error;
      writeFileSync(file, content);
    }
  } catch (error) {
    throw new Error(`cannot write ${file}: ${reasonOf(error)}`, { cause: error });
  }
}

/**
 * Replaces the content of a file that the user also edits. `before` and `after` are byte strings.
 * Throws, and changes nothing, if the file is read-only or no longer contains `before`.
 */
export function replaceIfUnchanged(file: string, { before, after }: { before: string; after: string }): void {
  accessSync(file, constants.W_OK);
  replace(file, (temporary) => {
    writeFileSync(temporary, after, { encoding: 'latin1', flush: true });
    if (readFileSync(file, 'latin1') !== before)
      throw new Error(`${file}: left as it was, since it changed while it was being checked`);
  });
}

/** Returns whether the path is a device, a pipe or one of our own descriptors, which a rename must not replace. */
export function isStream(file: string): boolean {
  return (
    /^\/dev\/(std(out|err)$|fd\/)|^\/proc\/[^/]+\/fd\/\d+$/.test(file) ||
    statSync(file, { throwIfNoEntry: false })?.isFile() === false
  );
}

/**
 * Lets `fill` write a temporary file, gives that the mode and owner of `file`, and renames it to `file`.
 * The library is given no data, because it does not notice when a full disk takes only a part of it.
 */
function replace(file: string, fill: (temporary: string) => void): void {
  libraries.writeFileAtomic().sync(realPathOf(file), '', { fsync: false, tmpfileCreated: fill });
}
