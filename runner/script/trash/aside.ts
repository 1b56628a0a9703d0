/** Moves a trash directory aside, which keeps its inodes, so that a copy can take its path for a while. */
import { chmodSync, lstatSync, mkdtempSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { reasonOf } from '../../errors.js';
import { removeTree } from './remove.js';

/** The paths involved. This is plain data, so that it can be cleaned up after the runner has been killed. */
export interface Aside {
  readonly trash: string;
  /** The directory that contains the original or the copy, whichever is not at the path `trash`. */
  readonly holder: string;
}

const exists = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;
const parkedCopyOf = ({ holder }: Aside): string => join(holder, 'copy');

/** Returns where the original trash directory is while it is aside. */
export function originalOf({ holder }: Aside): string {
  return join(holder, 'original');
}

export function makeAside(trash: string): Aside {
  return { trash, holder: mkdtempSync(join(dirname(trash), '.shtest-aside-')) };
}

/** Moves the original aside. If an earlier copy exists, it takes the path, in the state in which it was left. */
export function moveAside(aside: Aside): void {
  renameSync(aside.trash, originalOf(aside));
  if (exists(parkedCopyOf(aside))) renameSync(parkedCopyOf(aside), aside.trash);
}

/** Moves the original back to its path. Does nothing if it is already there. */
export function bringBack(aside: Aside): void {
  const { trash } = aside;
  if (!exists(originalOf(aside))) return;
  try {
    const copy = lstatSync(trash, { throwIfNoEntry: false });
    // A directory must be writable to be moved to another parent.
    if (copy?.isDirectory()) chmodSync(trash, 0o700);
    if (copy) renameSync(trash, parkedCopyOf(aside));
    renameSync(originalOf(aside), trash);
  } catch (error) {
    throw new Error(`cannot move ${originalOf(aside)} back to ${trash}: ${reasonOf(error)}`, { cause: error });
  }
}

/** Moves the original back, and removes the copy. */
export async function removeAside(aside: Aside): Promise<void> {
  bringBack(aside);
  await removeTree(aside.holder);
}
