/** Keeps the stand-in for a trash directory equal to the real one. Most tests change little, so it copies only that. */
import * as fs from 'node:fs';
import { execaSync } from 'execa';
import { shellBytes, pathFromBytes, workingDirectory } from '../text/paths.js';
import { type Aside, realOf, removeFromStandIn, rescue } from '../script/trash/aside.js';

const MOST_BYTES = 2 ** 30;
/** A file whose time is this recent may change again without its time doing so. */
const TICK_MS = 20;
const COARSE_TICK_MS = 2000;

/** Paths are byte strings, and lead on from the top of the tree. */
interface Entry {
  readonly path: string;
  readonly stats: fs.Stats;
  readonly children: ReadonlyMap<string, Entry> | undefined;
}

type Path = string | Buffer;

function at(top: string, path: string): Path {
  return /[^\0-\x7f]/.test(path) ? Buffer.from(shellBytes(top) + path, 'latin1') : top + path;
}

export class Copy {
  private real: Entry | undefined;
  /** For each file that was copied: how the original and the copy then were. */
  private readonly copied = new Map<string, readonly [fs.Stats, fs.Stats]>();
  /** For each inode that has several names, the first that has been copied. */
  private readonly linked = new Map<number, Path>();
  private bytes = 0;

  constructor(private readonly aside: Aside) {}

  /** Looks at the real directory, which has been moved aside and so will not change. */
  survey(): void {
    this.bytes = 0;
    this.real = this.read('', fs.lstatSync(this.aside.holder).dev);
  }

  async refresh(): Promise<void> {
    this.linked.clear();
    if (this.real) await this.refreshDirectory(this.real);
  }

  private read(path: string, device: number): Entry {
    const from = at(realOf(this.aside), path);
    const stats = fs.lstatSync(from);
    if ((this.bytes += stats.size) > MOST_BYTES) throw new Error('it holds more than 1 GiB');
    if (!stats.isDirectory()) return { path, stats, children: undefined };
    if (stats.dev !== device) throw new Error('a file system is mounted in it');
    const entries = fs.readdirSync(from, 'latin1').map((name) => [name, this.read(`${path}/${name}`, device)] as const);
    // A socket is of no use without the process that listens there.
    return { path, stats, children: new Map(entries.filter(([, entry]) => !entry.stats.isSocket())) };
  }

  private async refreshDirectory({ path, stats, children }: Entry): Promise<void> {
    const to = at(this.aside.trash, path);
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
    return isSame(original, stats) && isSame(copy, fs.lstatSync(at(this.aside.trash, path), { throwIfNoEntry: false }));
  }

  private async remove(path: string): Promise<void> {
    this.copied.delete(path);
    const to = at(this.aside.trash, path);
    const found = fs.lstatSync(to, { throwIfNoEntry: false });
    if (!found || rescue(this.aside, Buffer.from(to))) return;
    if (!found.isDirectory()) return fs.unlinkSync(to);
    // Only a name that is text can be handed on.
    const plain = typeof to === 'string' ? path : `/shtest-${found.ino}`;
    if (plain !== path) fs.renameSync(to, this.aside.trash + plain);
    await removeFromStandIn(this.aside, plain);
  }

  private copyFile({ path, stats }: Entry): void {
    const [from, to] = [at(realOf(this.aside), path), at(this.aside.trash, path)];
    const first = this.linked.get(stats.ino);
    if (first) return fs.linkSync(first, to);
    if (stats.isFile()) fs.copyFileSync(from, to, fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE);
    else if (stats.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(from, 'buffer'), to);
    else if (stats.isFIFO())
      execaSync('mkfifo', [typeof to === 'string' ? to : pathFromBytes(to.toString('latin1'))], {
        cwd: workingDirectory(),
      });
    else throw new Error('it holds a device');
    setAttributes(to, stats);
    const tick = stats.ctimeMs % 1000 === 0 ? COARSE_TICK_MS : TICK_MS;
    if (stats.nlink > 1) this.linked.set(stats.ino, to);
    else if (Date.now() - stats.ctimeMs > tick) this.copied.set(path, [stats, fs.lstatSync(to)]);
  }
}

function setAttributes(path: Path, stats: fs.Stats): void {
  const { uid, gid, mode, atimeMs, mtimeMs } = stats;
  if (uid !== process.geteuid?.() || gid !== process.getegid?.()) fs.lchownSync(path, uid, gid);
  if (!stats.isSymbolicLink()) fs.chmodSync(path, mode);
  // As text, since Node takes a negative number for the present.
  fs.lutimesSync(path, String(atimeMs / 1000), String(mtimeMs / 1000));
}

function isSame(a: fs.Stats | undefined, b: fs.Stats | undefined): boolean {
  if (!a || !b) return false;
  return (
    a.ino === b.ino && a.ctimeMs === b.ctimeMs && a.mtimeMs === b.mtimeMs && a.size === b.size && a.mode === b.mode
  );
}
