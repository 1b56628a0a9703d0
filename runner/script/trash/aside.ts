/** Moves a trash directory aside, which keeps its inodes, so that a stand-in can have its name for a while. */
import { chmodSync, lstatSync, mkdirSync, mkdtempSync, readdirSync, renameSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { reasonOf, succeeds } from '../../errors.js';
import { removeTree } from './remove.js';

/** Plain data, since it has to outlive a runner that is killed. */
export interface Aside {
  readonly trash: string;
  /** Holds whichever of the two does not have the name. */
  readonly holder: string;
  /** When the real directory was born, or 0 if such times tell nothing. */
  readonly born: number;
}

const exists = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;
const standInOf = ({ holder }: Aside): string => join(holder, 'stand-in');

export function realOf({ holder }: Aside): string {
  return join(holder, 'real');
}

export function makeAside(trash: string): Aside {
  // Elsewhere, to set a file's time back sets its birth back too.
  const born = process.platform === 'linux' ? lstatSync(trash).birthtimeMs : 0;
  return { trash, holder: mkdtempSync(join(dirname(trash), '.shtest-aside-')), born };
}

/** Where `rescue` puts things. It exists only if there were any. */
export function rescuedOf({ holder }: Aside): string {
  return join(dirname(holder), basename(holder).replace('.shtest-aside', 'shtest-rescued'));
}

/**
 * Takes out of a tree whatever is older than the trash directory and has no other name. A test has moved that in from
 * outside, perhaps meaning to move it back. Says whether it has taken the whole.
 */
export function rescue(aside: Aside, path: Buffer): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats || aside.born === 0) return false;
  if (stats.birthtimeMs > 0 && stats.birthtimeMs < aside.born && (stats.isDirectory() || stats.nlink === 1)) {
    mkdirSync(rescuedOf(aside), { recursive: true });
    const place = mkdtempSync(`${rescuedOf(aside)}/`);
    renameSync(path, Buffer.concat([Buffer.from(place), path.subarray(path.lastIndexOf('/'))]));
    return true;
  }
  let names: Buffer[] = [];
  if (stats.isDirectory()) succeeds(() => (names = readdirSync(path, 'buffer')));
  for (const name of names) rescue(aside, Buffer.concat([path, Buffer.from('/'), name]));
  return false;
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
  rescue(aside, Buffer.from(standInOf(aside)));
  await removeTree(aside.holder);
}
