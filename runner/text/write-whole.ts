import {
  accessSync,
  closeSync,
  constants,
  lstatSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { errorCode, reasonOf } from '../errors.js';
import { realPath } from './paths.js';

/**
 * Writes a file, and the folders above it, so that no reader sees a part of it. A symbolic link is followed;
 * a device, a pipe or one of our own descriptors is written as it is. Throws, naming the file.
 */
export function writeWhole(file: string, parts: readonly (string | Uint8Array)[]): void {
  try {
    if (isStream(file)) return writeParts(file, 'a', parts);
    mkdirSync(dirname(file), { recursive: true });
    const present = statSync(file, { throwIfNoEntry: false });
    if (!present && lstatSync(file, { throwIfNoEntry: false })) return writeParts(file, 'w', parts);
    if (present) accessSync(file, constants.W_OK);
    const target = present ? realPath(file) : file;
    // A process number alone is not unique among containers that share a folder.
    const temporary = join(dirname(target), `.shtest.${process.pid}.${Math.random().toString(36).slice(2, 8)}.tmp`);
    try {
      writeParts(temporary, 'wx', parts, present?.mode);
      renameSync(temporary, target);
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') rmSync(temporary, { force: true });
      // A file that is mounted into a container, or lies in a folder that is not ours, can be written but not replaced.
      if (!present || !['EBUSY', 'EACCES', 'EPERM', 'EROFS'].includes(errorCode(error) ?? '')) throw error;
      writeParts(target, 'w', parts);
    }
  } catch (error) {
    throw new Error(`cannot write ${file}: ${reasonOf(error)}`, { cause: error });
  }
}

/** Whether the path is there, and is something that a rename must not replace. */
export function isStream(file: string): boolean {
  return (
    /^\/dev\/(std(out|err)$|fd\/)|^\/proc\/[^/]+\/fd\/\d+$/.test(file) ||
    statSync(file, { throwIfNoEntry: false })?.isFile() === false
  );
}

function writeParts(file: string, flags: string, parts: readonly (string | Uint8Array)[], mode?: number): void {
  const fd = openSync(file, flags, mode);
  try {
    for (const part of parts) writeFileSync(fd, part);
  } finally {
    closeSync(fd);
  }
}
