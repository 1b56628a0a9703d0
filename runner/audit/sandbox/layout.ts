/**
 * Plans the file system of a sandbox: the same files as the real one, but every write goes to a temporary layer.
 *
 * Without privileges, overlayfs refuses a directory that has a mount point below it, such as `/`. Such a directory is
 * rebuilt in the layer instead, and each of its subdirectories gets an overlay of its own. Paths are byte strings.
 */
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { succeeds } from '../../errors.js';

/** Larger files are not copied into the layer, but shown read-only. */
const MAX_COPY_BYTES = 4 * 2 ** 20;
/** The most entries of one directory tree that `adoptTree` looks at. */
const MAX_ADOPTED = 10_000;
/** The sandbox has its own version of these. */
const REPLACED = ['/proc', '/sys', '/dev'];
const STICKY = 0o1000;

export interface Layout {
  /** The directories to create in the layer, and the files to copy into it. */
  readonly entries: Map<string, LayerEntry>;
  readonly overlays: string[];
  /** The paths that are shown as they are, but read-only. */
  readonly readOnly: string[];
}

export interface LayerEntry {
  /** A placeholder is an empty file, to be used as a mount point. */
  readonly kind: 'directory' | 'file' | 'symlink' | 'placeholder';
  readonly mode: number;
  /** As `UID:GID`. Undefined if the owner is the current user, or cannot be set. */
  readonly owner: string | undefined;
}

export interface LayoutOptions {
  /** Whether the sandbox needs a user namespace, in which only the current user and group exist. */
  readonly userNamespace: boolean;
  /** Directories in which tests are likely to write. */
  readonly places: readonly string[];
  /** The directories of the project. */
  readonly projects: readonly string[];
}

export function planLayout({ userNamespace, places, projects }: LayoutOptions): Layout {
  const layout: Layout = { entries: new Map(), overlays: [], readOnly: [] };
  const mounts = readMounts();

  function add(path: string, stats: fs.Stats, kind: LayerEntry['kind']): void {
    const mode = stats.mode & 0o7777;
    if (!isForeign(stats)) layout.entries.set(path, { kind, mode, owner: undefined });
    else if (!userNamespace) layout.entries.set(path, { kind, mode, owner: `${stats.uid}:${stats.gid}` });
    // The copy will belong to the current user, who should keep the access that they really have.
    else layout.entries.set(path, { kind, mode: (mode & 0o1077) | (accessTo(path) << 6), owner: undefined });
  }

  function cover(path: string): void {
    const stats = statsOf(path);
    if (stats?.isSymbolicLink()) add(path, stats, 'symlink');
    else if (stats?.isFile()) {
      const canCopy = stats.size <= MAX_COPY_BYTES && (accessTo(path) & fs.constants.R_OK) !== 0;
      add(path, stats, canCopy ? 'file' : 'placeholder');
      if (!canCopy) layout.readOnly.push(path);
    } else if (stats?.isDirectory()) {
      add(path, stats, 'directory');
      if (REPLACED.includes(path) || mounts.get(path) === 'autofs' || accessTo(path) === 0) return;
      if ([...mounts.keys()].some((mount) => isBelow(mount, path))) childrenOf(path).forEach(cover);
      else layout.overlays.push(path);
    }
  }

  /**
   * Adds a file or a directory to the layer, together with its parents. In a user namespace, overlayfs cannot change a
   * file that has another owner or group, nor anything below such a directory, such as /var/tmp, unless the layer
   * already has it.
   */
  function adopt(path: string): void {
    const stats = layout.entries.has(path) ? undefined : statsOf(path);
    if (!stats) return;
    adopt(dirname(path));
    add(path, stats, stats.isDirectory() ? 'directory' : 'file');
  }

  /** Adds to the layer what the current user may write in a project that belongs to another user or group. */
  function adoptTree(top: string): void {
    const queue = [top];
    for (const path of queue) {
      const stats = statsOf(path);
      if (!stats || !isForeign(stats) || (accessTo(path) & fs.constants.W_OK) === 0 || mounts.has(path)) continue;
      if (stats.isDirectory() || (stats.isFile() && stats.size <= MAX_COPY_BYTES)) adopt(path);
      if (stats.isDirectory() && !(stats.mode & STICKY) && queue.length < MAX_ADOPTED) queue.push(...childrenOf(path));
    }
  }

  ['/', '/dev/shm'].forEach(cover);
  if (!userNamespace) return layout;
  const isInOverlay = (path: string): boolean => layout.overlays.some((overlay) => isBelow(path, overlay));
  [...places, ...projects].flatMap(realDirectory).filter(isInOverlay).forEach(adopt);
  projects.flatMap(realDirectory).filter(isInOverlay).forEach(adoptTree);
  return layout;
}

/** Returns the type of the file system at each mount point. */
function readMounts(): Map<string, string> {
  const unescape = (text: string): string =>
    text.replace(/\\([0-7]{3})/g, (_, code: string) => String.fromCharCode(parseInt(code, 8)));
  const lines = fs.readFileSync('/proc/self/mounts', 'latin1').trimEnd().split('\n');
  return new Map(lines.map((line) => line.split(' ')).map(([, path = '', type = '']) => [unescape(path), type]));
}

const toBuffer = (path: string): Buffer => Buffer.from(path, 'latin1');
const withSlash = (directory: string): string => (directory === '/' ? '/' : `${directory}/`);
const isBelow = (path: string, directory: string): boolean => path !== '/' && path.startsWith(withSlash(directory));
const isForeign = ({ uid, gid }: fs.Stats): boolean => uid !== process.geteuid?.() || gid !== process.getegid?.();

function statsOf(path: string): fs.Stats | undefined {
  let stats: fs.Stats | undefined;
  succeeds(() => (stats = fs.lstatSync(toBuffer(path))));
  return stats;
}

function childrenOf(directory: string): string[] {
  let names: string[] = [];
  succeeds(() => (names = fs.readdirSync(toBuffer(directory), 'latin1')));
  return names.map((name) => withSlash(directory) + name);
}

/** Returns the real path of a directory, or nothing if there is no such directory. */
function realDirectory(path: string): string[] {
  let real = '';
  succeeds(() => (real = fs.realpathSync.native(toBuffer(path), 'latin1')));
  return real && statsOf(real)?.isDirectory() ? [real] : [];
}

/** Returns the current user's access to a file, as the three bits `rwx`. */
function accessTo(path: string): number {
  const { R_OK, W_OK, X_OK } = fs.constants;
  const granted = [R_OK, W_OK, X_OK].filter((bit) => succeeds(() => fs.accessSync(toBuffer(path), bit)));
  return granted.reduce((bits, bit) => bits | bit, 0);
}
