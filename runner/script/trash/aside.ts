/** Moves a trash directory aside, which keeps its inodes, so that a stand-in can have its name for a while. */
import { chmodSync, lstatSync, mkdtempSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { reasonOf } from '../../errors.js';
import { removeTree } from './remove.js';

/** Plain data, since it has to outlive a runner that is killed. */
export interface Aside {
  readonly trash: string;
  /** Holds whichever of the two does not have the name. */
  readonly holder: string;
}

const exists = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;
const standInOf = ({ holder }: Aside): string => join(holder, 'stand-in');

export function realOf({ holder }: Aside): string {
  return join(holder, 'real');
}

export function makeAside(trash: string): Aside {
  return { trash, holder: mkdtempSync(join(dirname(trash), '.shtest-aside-')) };
}

/** The stand-in is as it was last left, or else is yet to be made. */
export function moveAside(aside: Aside): void {
  renameSync(aside.trash, realOf(aside));
  if (exists(standInOf(aside))) renameSync(standInOf(aside), aside.trash);
}

/** Does nothing if the real directory is in its place. */
export function bringBack(aside: Aside): void {
  const { trash } = aside;
  if (!exists(realOf(aside))) return;
  try {
    const standIn = lstatSync(trash, { throwIfNoEntry: false });
    // Only a directory that may be written to can be given a new parent.
    if (standIn?.isDirectory()) chmodSync(trash, 0o700);
    if (standIn) renameSync(trash, standInOf(aside));
    renameSync(realOf(aside), trash);
  } catch (error) {
    throw new Error(`cannot move ${realOf(aside)} back to ${trash}: ${reasonOf(error)}`, { cause: error });
  }
}

/** `within` is empty or starts with a slash, and leads through no symlink. */
export async function removeFromStandIn(aside: Aside, within: string): Promise<void> {
  if (!exists(realOf(aside))) throw new Error(`left ${aside.trash} alone: it is not the stand-in`);
  await removeTree(aside.trash + within);
}

export async function removeAside(aside: Aside): Promise<void> {
  bringBack(aside);
  await removeTree(aside.holder);
}
