/** A trash directory that outlives its run holds a mark, by which alone a later run knows that it may replace it. */
import { chmodSync, lstatSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { relative } from '../../text/paths.js';
import { succeeds } from '../../errors.js';

const MARK = '.shtest-kept';

/** The format's version, and the way to the script. Both paths are absolute, and free of symlinks. */
function markText(directory: string, script: string): string {
  return `1 ${relative(directory, script)}\n`;
}

export function markKept(directory: string, script: string): void {
  succeeds(() => {
    const stats = lstatSync(directory);
    if (!stats.isDirectory()) return;
    chmodSync(directory, stats.mode | 0o700);
    // A test may have copied another directory's mark here.
    rmSync(join(directory, MARK), { force: true });
    writeFileSync(join(directory, MARK), markText(directory, script), { flag: 'wx' });
  });
}

/** What has this name: nothing, a directory kept for this script, one kept for another, or anything else. */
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
