import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import type { Mended } from './mend.js';

/** Replaces a file in one step, keeping its mode and, where allowed, its owner. `target` is no symbolic link. */
export function writeMended(target: string, { before, after }: Pick<Mended, 'before' | 'after'>): void {
  accessSync(target, constants.W_OK);
  const { mode, uid, gid } = statSync(target);
  // The global is loaded when it is first used; an import of node:crypto would slow every run's start.
  const temporary = join(dirname(target), `.shtest-fix-${crypto.randomUUID()}`);
  const fd = openSync(temporary, 'wx', 0o600);
  try {
    writeFileSync(fd, after, 'latin1');
    keepOwner(fd, uid, gid);
    fchmodSync(fd, mode);
    fsyncSync(fd);
    if (readFileSync(target, 'latin1') !== before)
      throw new Error(`${target}: left as it was, since it changed while it was being checked`);
    renameSync(temporary, target);
  } finally {
    closeSync(fd);
    rmSync(temporary, { force: true });
  }
}

function keepOwner(fd: number, uid: number, gid: number): void {
  try {
    fchownSync(fd, uid, gid);
  } catch {
    // Only root may give a file away; any editor would leave it the user's too.
  }
}
