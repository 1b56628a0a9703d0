/** Keeps a copy of a trash directory equal to the original. It copies only the files that differ. */
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execaSync } from 'execa';
import { pathFromBytes, realPath, workingDirectory } from '../text/paths.js';
import { removeTree } from '../script/trash/remove.js';
import { hasSettled, isUnchanged, type Path, pathIn, setAttributes, TICK_MS } from './files.js';

const MAX_BYTES = 2 ** 30;

/** A file of the original. Its path is a byte string that is empty or starts with a slash. */
interface Entry {
  readonly path: string;
  readonly stats: fs.Stats;
  readonly children: ReadonlyMap<string, Entry> | undefined;
}

export class TrashCopy {
  private original: Entry | undefined;
  /** For each file that was copied, the status of the original and of the copy at that time. */
  private readonly copied = new Map<string, readonly [fs.Stats, fs.Stats]>();
  /** For each inode with several hard links, the path of its first copy. */
  private readonly linked = new Map<number, Path>();
  /** The real path of the directory that contains the copy. */
  private readonly parent: string;
  private bytes = 0;
  /** When a file of the original last changed. */
  private changedAt = 0;

  /** `from` and `to` are the directories of the original and of the copy. The run must have created both. */
  constructor(
    private readonly from: string,
    private readonly to: string,
  ) {
    this.parent = realPath(dirname(to));
  }

  /** Lists the files of the original. */
  scan(): void {
    this.bytes = 0;
    this.original = this.read('', deviceOf(this.from));
  }

  /** Waits until any further change to a file of the original will show in the file's timestamps. */
  async waitUntilSettled(): Promise<void> {
    const ms = Math.min(TICK_MS, this.changedAt + TICK_MS - Date.now());
    if (ms >= 0) await sleep(ms + 2);
  }

  /**
   * Returns an object whose `refresh` restores the original from the copy. It leaves alone the files that have not
   * changed, so that they keep their inodes. Call it after `refresh`, before the original changes.
   */
  reversed(): TrashCopy {
    const back = new TrashCopy(this.to, this.from);
    const note = ({ path, stats, children }: Entry): void => {
      if (children) children.forEach(note);
      else if (hasSettled(stats)) back.copied.set(path, [stats, stats]);
    };
    back.original = this.original;
    if (this.original) note(this.original);
    return back;
  }

  /** Makes the copy equal to the original as of the last `scan`. */
  async refresh(): Promise<void> {
    this.linked.clear();
    // The copy may be at the original's usual path, so nothing is removed from it unless the original is elsewhere.
    fs.accessSync(this.from);
    if (realPath(dirname(this.to)) !== this.parent) throw new Error(`the path ${this.to} now has a symbolic link`);
    if (this.original) await this.refreshDirectory(this.original, deviceOf(this.to));
  }

  private read(path: string, device: number): Entry {
    const from = pathIn(this.from, path);
    const stats = fs.lstatSync(from);
    if ((this.bytes += stats.size) > MAX_BYTES) throw new Error('it contains more than 1 GiB');
    this.changedAt = Math.max(this.changedAt, stats.ctimeMs);
    if (!stats.isDirectory()) return { path, stats, children: undefined };
    if (stats.dev !== device) throw new Error('a file system is mounted in it');
    const entries = fs.readdirSync(from, 'latin1').map((name) => [name, this.read(`${path}/${name}`, device)] as const);
    return { path, stats, children: new Map(entries) };
  }

  private async refreshDirectory({ path, stats, children }: Entry, device: number): Promise<void> {
    const to = pathIn(this.to, path);
    const found = fs.lstatSync(to, { throwIfNoEntry: false });
    if (!found?.isDirectory()) {
      await this.remove(path);
      fs.mkdirSync(to, 0o700);
    } else if (found.dev !== device) throw new Error('a file system is mounted in it');
    else if ((found.mode & 0o700) !== 0o700) fs.chmodSync(to, 0o700);

    for (const name of fs.readdirSync(to, 'latin1')) if (!children?.has(name)) await this.remove(`${path}/${name}`);
    for (const child of children?.values() ?? []) {
      if (child.children) await this.refreshDirectory(child, device);
      else if (!this.isFresh(child)) {
        await this.remove(child.path);
        // A socket cannot be copied: nothing would listen on the copy.
        if (!child.stats.isSocket()) this.copyFile(child);
      }
    }
    const now = fs.lstatSync(to);
    if (now.mode !== stats.mode || now.uid !== stats.uid || Math.abs(now.mtimeMs - stats.mtimeMs) > 0.002)
      setAttributes(to, stats);
  }

  private isFresh({ path, stats }: Entry): boolean {
    const [original, copy] = this.copied.get(path) ?? [];
    return (
      isUnchanged(original, stats) && isUnchanged(copy, fs.lstatSync(pathIn(this.to, path), { throwIfNoEntry: false }))
    );
  }

  private async remove(path: string): Promise<void> {
    this.copied.delete(path);
    const to = pathIn(this.to, path);
    const found = fs.lstatSync(to, { throwIfNoEntry: false });
    if (!found) return;
    if (!found.isDirectory()) return fs.unlinkSync(to);
    // `removeTree` takes text, so a directory whose name may not be UTF-8 is renamed first.
    const plain = typeof to === 'string' ? path : `/shtest-${found.ino}`;
    if (plain !== path) fs.renameSync(to, this.to + plain);
    await removeTree(this.to + plain);
  }

  private copyFile({ path, stats }: Entry): void {
    const [from, to] = [pathIn(this.from, path), pathIn(this.to, path)];
    const first = this.linked.get(stats.ino);
    if (first) return fs.linkSync(first, to);
    if (stats.isFile()) fs.copyFileSync(from, to, fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE);
    else if (stats.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(from, 'buffer'), to);
    else if (stats.isFIFO())
      execaSync('mkfifo', [typeof to === 'string' ? to : pathFromBytes(to.toString('latin1'))], {
        cwd: workingDirectory(),
      });
    else throw new Error('it contains a device');
    setAttributes(to, stats);
    if (stats.nlink > 1) this.linked.set(stats.ino, to);
    else if (hasSettled(stats)) this.copied.set(path, [stats, fs.lstatSync(to)]);
  }
}

/** Returns the device of a directory's parent. The directory is on the same device, unless it is a mount point. */
function deviceOf(directory: string): number {
  return fs.statSync(dirname(directory)).dev;
}
