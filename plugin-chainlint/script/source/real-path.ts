import { realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';

/** The absolute path with its links resolved, as far as it exists: an editor's file may not yet. */
export function realPathOf(path: string): string {
  try {
    const real = realpathSync.native(path);
    // Node cannot name a working directory that is not UTF-8, but the runner has made `.` resolve to a stand-in.
    return real.includes('\ufffd') ? resolve(relative(realpathSync.native('.'), real)) : real;
  } catch {
    const absolute = resolve(path);
    return dirname(absolute) === absolute ? absolute : join(realPathOf(dirname(absolute)), basename(absolute));
  }
}
