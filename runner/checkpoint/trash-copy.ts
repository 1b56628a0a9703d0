/** Keeps a copy of a trash directory equal to the original. It copies only the files that differ. */
import * as fs from 'node:fs';
import { execaSync } from 'execa';
import { pathFromBytes, workingDirectory } from '../text/paths.js';
import { type Aside, originalOf, removeFromCopy } from '../script/trash/aside.js';
import { hasSettled, isUnchanged, type Path, pathIn, setAttributes } from './files.js';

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
  private bytes = 0;

  constructor(private readonly aside: Aside) {}

  /** Lists the files of the original, which must have been moved aside. */
  scan(): void {
    this.bytes = 0;
    this.original = this.read('', fs.lstatSync(this.aside.holder).dev);
  }

  /** Makes the copy equal to the original as of the last `scan`. */
  async refresh(): Promise<void> {
    this.linked.clear();
    if (this.original) await this.refreshDirectory(this.original);
  }

  private read(path: string, device: number): Entry {
    const from = pathIn(originalOf(this.aside), path);
    const stats = fs.lstatSync(from);
    if ((this.bytes += stats.size) > MAX_BYTES) throw new Error('it contains more than 1 GiB');
    if (!stats.isDirectory()) return { path, stats, children: undefined };
    if (stats.dev !== device) throw new Error('a file system is mounted in it');
    const entries = fs.readdirSync(from, 'latin1').map((name) => [name, this.read(`${path}/${name}`, device)] as const);
    // A socket cannot be copied: nothing would listen on the copy.
    return { path, stats, children: new Map(entries.filter(([, entry]) => !entry.stats.isSocket())) };
  }

  private async refreshDirectory({ path, stats, children }: Entry): Promise<void> {
    const to = pathIn(this.aside.trash, path);
    const found = fs.lstatSync(to, { throwIfNoEntry: false });
    if (!found?.isDirectory()) {
      await this.remove(path);
      fs.mkdirSync(to, 0o700);
    } else if (found.dev !== stats.dev) throw new Error('a file system is mounted in it');
    else if ((found.mode & 0o700) !== 0o700) fs.chmodSync(to, 0o700);

    for (const name of fs.readdirSync(to, 'latin1')) if (!children?.has(name)) await this.remove(`${path}/${name}`);
    for (const child of children?.values() ?? []) {
      if (child.children) await this.refreshDirectory(child);
      else if (!this.isFresh(child)) {
        await this.remove(child.path);
        this.copyFile(child);
      }
    }
    const now = fs.lstatSync(to);
    if (now.mode !== stats.mode || now.uid !== stats.uid || Math.abs(now.mtimeMs - stats.mtimeMs) > 0.002)
      setAttributes(to, stats);
  }

  private isFresh({ path, stats }: Entry): boolean {
    const [original, copy] = this.copied.get(path) ?? [];
    return (
      isUnchanged(original, stats) &&
      isUnchanged(copy, fs.lstatSync(pathIn(this.aside.trash, path), { throwIfNoEntry: false }))
    );
  }

  private async remove(path: string): Promise<void> {
    this.copied.delete(path);
    const to = pathIn(this.aside.trash, path);
    const found = fs.lstatSync(to, { throwIfNoEntry: false });
    if (!found) return;
    if (!found.isDirectory()) return fs.unlinkSync(to);
    // `removeFromCopy` takes text, so a directory whose name may not be UTF-8 is renamed first.
    const plain = typeof to === 'string' ? path : `/shtest-${found.ino}`;
    if (plain !== path) fs.renameSync(to, this.aside.trash + plain);
    await removeFromCopy(this.aside, plain);
  }

  private copyFile({ path, stats }: Entry): void {
    const [from, to] = [pathIn(originalOf(this.aside), path), pathIn(this.aside.trash, path)];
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
