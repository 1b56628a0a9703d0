/**
 * Marks a trash directory that is kept after its run. A later run replaces a directory only if it has this marker file.
 */
import { chmodSync, lstatSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { relative } from '../../text/paths.js';
import { succeeds } from '../../errors.js';

const MARK = '.shtest-kept';

/**
 * Returns the marker's content: the format's version and the script's relative path. Both arguments must be real paths.
 */
function markText(directory: string, script: string): string {
  return `1 ${relative(directory, script)}\n`;
}

export function markKept(directory: string, script: string): void {
  succeeds(() => {
    const stats = lstatSync(directory);
    if (!stats.isDirectory()) return;
    chmodSync(directory, stats.mode | 0o700);
    // A test may have copied another directory's marker here.
    rmSync(join(directory, MARK), { force: true });
    writeFileSync(join(directory, MARK), markText(directory, script), { flag: 'wx' });
  });
}

/**
 * Returns what is at this path: nothing, a directory kept for this script, one kept for another script, or anything
 * else.
 */
export function occupant(directory: string, script: string): 'none' | 'own' | 'other' | 'unknown' {
  let found: ReturnType<typeof occupant> = 'unknown';
  succeeds(() => {
    const stats = lstatSync(directory, { throwIfNoEntry: false });
    if (!stats) found = 'none';
    else if (stats.isDirectory() && lstatSync(join(directory, MARK)).isFile())
      found = readFileSync(join(directory, MARK), 'utf8') === markText(directory, script) ? 'own' : 'other';
  });
  return found;
}
