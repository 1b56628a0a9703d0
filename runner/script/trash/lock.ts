import { linkSync, readFileSync, unlinkSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { errorCode, succeeds } from '../../errors.js';

const held = new Set<string>();

/** Creates a lock file. Returns false if a running process holds it, and true if the directory cannot be written. */
export function takeLock(file: string): boolean {
  try {
    // All locks of a run have the same content, and a hard link is much cheaper than a new file.
    const [other] = held;
    if (!other || !succeeds(() => linkSync(other, file)))
      writeFileSync(file, `${process.pid} ${hostname()}`, { flag: 'wx' });
    held.add(file);
    return true;
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') return true;
  }
  return isStale(file) && succeeds(() => unlinkSync(file)) && takeLock(file);
}

export function releaseLock(file: string): void {
  held.delete(file);
  succeeds(() => unlinkSync(file));
}

function isStale(file: string): boolean {
  try {
    const [pid, host] = readFileSync(file, 'utf8').split(' ');
    if (host === hostname()) process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return errorCode(error) === 'ESRCH';
  }
}
