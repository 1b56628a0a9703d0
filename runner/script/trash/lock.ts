import { linkSync, lstatSync, readFileSync, rmSync, unlinkSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../../clock.js';
import { errorCode, succeeds } from '../../errors.js';
import { isCleaningUpAfter } from '../process/launcher.js';

const CLEAN_UP_MS = 10_000;
const STEP_MS = 50;

const held = new Set<string>();

/** Creates a lock file. Returns false if a running process holds it, and true if the directory cannot be written. */
export async function takeLock(file: string): Promise<boolean> {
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
  // The clean-up after a killed run still moves the directory that the lock protects, and then releases the lock.
  const deadline = now() + CLEAN_UP_MS;
  for (let holder = deadHolder(file); holder !== undefined; holder = deadHolder(file)) {
    if (!isCleaningUpAfter(holder)) return succeeds(() => rmSync(file, { force: true })) && takeLock(file);
    if (now() > deadline) break;
    await sleep(STEP_MS);
  }
  return !lstatSync(file, { throwIfNoEntry: false }) && takeLock(file);
}

export function releaseLock(file: string): void {
  held.delete(file);
  succeeds(() => unlinkSync(file));
}

/** Returns the id of the process that took a lock, if that process has ended. */
function deadHolder(file: string): number | undefined {
  let pid: string | undefined, host: string | undefined;
  try {
    [pid, host] = readFileSync(file, 'utf8').split(' ');
    if (host === hostname()) process.kill(Number(pid), 0);
    return undefined;
  } catch (error) {
    return errorCode(error) === 'ESRCH' ? Number(pid) : undefined;
  }
}
