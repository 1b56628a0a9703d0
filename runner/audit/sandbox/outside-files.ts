/**
 * Saves and restores the files outside the trash directory, from inside a sandbox.
 *
 * The sandbox's layer contains exactly the files that have been written, so only those are looked at. The layer is
 * only read: overlayfs requires that changes go through the normal paths. Paths are byte strings.
 */
import * as fs from 'node:fs';
import { hasSettled, isUnchanged, type Path, pathIn, setAttributes } from '../../checkpoint/files.js';
import { succeeds } from '../../errors.js';

const MAX_BYTES = 2 ** 29;

/** The tops of three views of the same files. */
export interface Views {
  /** What tests see. It is empty for the root directory. */
  readonly merged: string;
  /** What has been written. */
  readonly layer: string;
  /** The files as they are outside the sandbox. */
  readonly real: string;
}

/** A file of the layer at the time of `save`. */
interface Saved {
  readonly stats: fs.Stats;
  /** Whether any further change to the file will show in `stats`. It may not if the file had changed very recently. */
  readonly settled: boolean;
  /** The content of a file, or the target of a symlink. Undefined if it cannot be read. */
  readonly content?: Buffer | undefined;
  /** For a directory: its entries in the layer. */
  readonly children?: ReadonlyMap<string, Saved>;
  /** For a directory: the real files that tests see in it. There are none if it was removed and made again. */
  readonly realNames?: ReadonlySet<string>;
}

export class OutsideFiles {
  private saved: Saved | undefined;
  private ignored: ReadonlySet<string> = new Set();
  private bytes = 0;
  private changed = false;

  constructor(private readonly views: Views) {}

  /** Saves the state of all files, except for the `ignored` paths and what is below them. */
  save(ignored: Iterable<string> = this.ignored): void {
    this.ignored = new Set(ignored);
    this.bytes = 0;
    this.saved = this.read('', this.saved);
  }

  /** Undoes every change since `save`. Throws if that is impossible, as for a socket that was removed. */
  restore(): void {
    this.changed = false;
    this.restorePath('', this.saved, false);
    // The restored files have new change times.
    if (this.changed) this.save();
  }

  private read(path: string, previous: Saved | undefined): Saved | undefined {
    const stats = this.lstat('layer', path);
    if (!stats || this.ignored.has(path)) return undefined;
    const settled = hasSettled(stats);
    if (!stats.isDirectory()) {
      if ((this.bytes += stats.size) > MAX_BYTES) throw new Error('more than 512 MiB have been written');
      if (previous?.settled && isUnchanged(previous.stats, stats)) return previous;
      return { stats, settled, content: contentOf(this.at('layer', path), stats) };
    }
    const children = new Map<string, Saved>();
    for (const name of this.list('layer', path)) {
      const child = this.read(`${path}/${name}`, previous?.children?.get(name));
      if (child) children.set(name, child);
    }
    const known = previous?.stats.ino === stats.ino ? previous.realNames : undefined;
    const realNames = known ?? new Set(this.list('merged', path).filter((name) => !children.has(name)));
    return { stats, settled, children, realNames };
  }

  /**
   * Restores one path. `wasReal` says whether tests saw the real file at this path. It matters only if the path is not
   * `saved`.
   */
  private restorePath(path: string, saved: Saved | undefined, wasReal: boolean): void {
    if (this.ignored.has(path)) return;
    const written = this.lstat('layer', path);
    if (saved && this.isUntouched(path, saved, written)) {
      for (const [name, child] of saved.children ?? []) this.restorePath(`${path}/${name}`, child, false);
      return;
    }
    const wanted = saved?.stats ?? (wasReal ? this.lstat('real', path) : undefined);
    if (wanted?.isDirectory()) return this.restoreDirectory(path, saved, wanted, written);
    this.changed = true;
    if (wanted && !isDeletion(wanted)) this.restoreFile(path, saved, wanted);
    else this.remove(path);
  }

  private isUntouched(path: string, { stats, settled, content }: Saved, written: fs.Stats | undefined): boolean {
    if (!isUnchanged(stats, written)) return false;
    if (settled || !stats.isFile()) return settled || !stats.isDirectory();
    return content === undefined || contentOf(this.at('layer', path), stats)?.equals(content) === true;
  }

  private restoreDirectory(path: string, saved: Saved | undefined, wanted: fs.Stats, written?: fs.Stats): void {
    const to = this.at('merged', path);
    if (!written?.isDirectory()) {
      this.remove(path);
      fs.mkdirSync(to, 0o700);
    } else if (written.mode !== wanted.mode) fs.chmodSync(to, written.mode | 0o700);

    const realNames = saved?.realNames ?? new Set(this.list('real', path));
    const names = new Set([...this.list('layer', path), ...(saved?.children?.keys() ?? [])]);
    // A directory that was removed and made again hides the real files without any record in the layer.
    if (!saved || saved.stats.ino !== written?.ino) {
      const present = new Set(this.list('merged', path));
      for (const name of realNames) if (!present.has(name)) names.add(name);
    }
    for (const name of names) this.restorePath(`${path}/${name}`, saved?.children?.get(name), realNames.has(name));
    if (isUnchanged(saved?.stats, this.lstat('layer', path))) return;
    this.changed = true;
    setAttributes(to, wanted);
  }

  /** Restores a file or a symbolic link. A regular file is overwritten in place, because a process may have it open. */
  private restoreFile(path: string, saved: Saved | undefined, wanted: fs.Stats): void {
    const to = this.at('merged', path);
    const content = saved ? saved.content : contentOf(this.at('real', path), wanted);
    if (!content) throw new Error(`${to.toString()} is not a readable file`);
    const found = this.lstat('merged', path);
    const isSameFile = wanted.isFile() && found?.isFile() && (found.nlink === 1 || found.ino === wanted.ino);
    if (isSameFile) fs.chmodSync(to, 0o600);
    else this.remove(path);
    if (wanted.isSymbolicLink()) fs.symlinkSync(content, to);
    else fs.writeFileSync(to, content);
    setAttributes(to, wanted);
  }

  private remove(path: string): void {
    const found = this.lstat('merged', path);
    const to = this.at('merged', path);
    if (!found) return;
    if (!found.isDirectory()) return fs.unlinkSync(to);
    fs.chmodSync(to, 0o700);
    for (const name of this.list('merged', path)) this.remove(`${path}/${name}`);
    fs.rmdirSync(to);
  }

  private at(view: keyof Views, path: string): Path {
    return pathIn(this.views[view], path || '/');
  }

  private lstat(view: keyof Views, path: string): fs.Stats | undefined {
    let stats: fs.Stats | undefined;
    succeeds(() => (stats = fs.lstatSync(this.at(view, path), { throwIfNoEntry: false })));
    return stats;
  }

  private list(view: keyof Views, path: string): string[] {
    let names: string[] = [];
    succeeds(() => (names = fs.readdirSync(this.at(view, path), 'latin1')));
    return names;
  }
}

/** overlayfs records a deleted file as a character device with the number 0. */
function isDeletion(stats: fs.Stats): boolean {
  return stats.isCharacterDevice() && stats.rdev === 0;
}

function contentOf(path: Path, stats: fs.Stats): Buffer | undefined {
  let content: Buffer | undefined;
  if (stats.isFile()) succeeds(() => (content = fs.readFileSync(path)));
  else if (stats.isSymbolicLink()) succeeds(() => (content = fs.readlinkSync(path, 'buffer')));
  return content;
}
