/** Helpers for comparing and copying files. */
import * as fs from 'node:fs';
import { shellBytes } from '../text/paths.js';

export type Path = string | Buffer;

/** The resolution of file timestamps: on most file systems, and on those that store whole seconds. */
export const TICK_MS = 20;
const COARSE_TICK_MS = 2000;

/** Returns the path of a file below `top`. `path` is a byte string that is empty or starts with a slash. */
export function pathIn(top: string, path: string): Path {
  return /[^\0-\x7f]/.test(path) ? Buffer.from(shellBytes(top) + path, 'latin1') : top + path;
}

/** Returns whether a file's last change is so long ago that any further change will show in its timestamps. */
export function hasSettled({ ctimeMs }: fs.Stats): boolean {
  return Date.now() - ctimeMs > (ctimeMs % 1000 === 0 ? COARSE_TICK_MS : TICK_MS);
}

/** Returns whether two results of `lstat` show the same file, with no change in between. */
export function isUnchanged(a: fs.Stats | undefined, b: fs.Stats | undefined): boolean {
  if (!a || !b) return false;
  return (
    a.ino === b.ino && a.ctimeMs === b.ctimeMs && a.mtimeMs === b.mtimeMs && a.size === b.size && a.mode === b.mode
  );
}

/** Gives a file the owner, the mode and the times in `stats`. Does not follow a symlink. */
export function setAttributes(path: Path, stats: fs.Stats): void {
  const { uid, gid, mode, atimeMs, mtimeMs } = stats;
  const current = fs.lstatSync(path);
  if (uid !== current.uid || gid !== current.gid) fs.lchownSync(path, uid, gid);
  if (!stats.isSymbolicLink()) fs.chmodSync(path, mode);
  // The times are passed as text, because Node replaces a negative number with the current time.
  fs.lutimesSync(path, String(atimeMs / 1000), String(mtimeMs / 1000));
}
