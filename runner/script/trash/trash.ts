import { existsSync, lstatSync, mkdirSync, renameSync, rmdirSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { reasonOf, succeeds } from '../../errors.js';
import { realPath, resolve } from '../../text/paths.js';
import { scriptName } from '../../script-name.js';
import { type Displaced, displace, restore } from './displace.js';
import { markKept, occupant } from './kept.js';
import { releaseLock, takeLock } from './lock.js';
import { removeTree } from './remove.js';

/** How far file timestamps may lag behind the real time. */
const TICK_MS = 11;

/** Maps each trash directory name to the script that uses it, so that no two scripts of a run share one. */
const claims = new Map<string, string>();

/**
 * A script's trash directory. It is removed only if it was created after this script claimed its name, or has the
 * marker from an earlier run of this script. A library empties its trash directory when it loads, so a lock file
 * protects the name, and a concurrent run gets another one. No path here contains a symbolic link.
 */
export class Trash {
  readonly script: string;
  lock: string | undefined;
  /** The user's directories that have been moved away for this run. */
  readonly displaced: Displaced[] = [];
  /** The directory in which the tests run. */
  private path: string | undefined;
  /** A parent directory for an adopted library's trash directory, created when the usual name is not available. */
  private holder: string | undefined;
  /** The name that the lock guards. */
  private name = '';
  private claimed = 0;
  /** The paths that did not exist when the name was claimed. */
  private readonly vacant = new Set<string>();
  /** The creation time of the directory that was then created at one of those paths. */
  private born: number | undefined;
  private libraryRoot: string | undefined;
  /** The paths with the usual name that hold something of the user's. */
  private readonly existing: string[] = [];

  /** The directory is created in `home`, unless `root` or the script's output directory is set. */
  constructor(
    script: string,
    private readonly home: string,
    private readonly root: string | undefined,
    private readonly suffix: string | undefined,
  ) {
    this.script = join(realPath(dirname(script)), basename(script));
  }

  /** The directory that this run created, and may therefore remove or mark as kept. */
  get made(): string | undefined {
    return this.holder ?? (this.path && this.isNew(this.path) ? this.path : undefined);
  }

  /** Makes a fresh directory for the built-in library. */
  async create(outputDirectory: string): Promise<string> {
    this.release();
    await this.claim(outputDirectory, false);
    attempt(`create the trash directory ${this.name}`, () => mkdirSync(this.name));
    this.born = lstatSync(this.name).birthtimeMs;
    return (this.path = this.name);
  }

  /**
   * Claims a name for an adopted library's trash directory. Returns the `root` to give the library, if it needs one.
   */
  async makeRoom(outputDirectory: string): Promise<string | undefined> {
    if (this.lock) return this.libraryRoot;
    if (await this.claim(outputDirectory, true)) return (this.libraryRoot = this.root);
    attempt(`create ${this.name}`, () => mkdirSync(this.name));
    return (this.libraryRoot = this.holder = this.name);
  }

  /** Moves anything of the user's that has the usual name out of the library's way, until `release`. */
  async protectExisting(): Promise<void> {
    for (const path of this.existing.splice(0)) {
      this.displaced.push(await displace(path, this.script));
      this.vacant.add(path);
    }
  }

  /** Records an adopted library's trash directory: one that its variables name and that it has changed into. */
  adopt(named: readonly string[], cwd: string): void {
    const real = (paths: readonly string[]): string[] => paths.filter((path) => existsSync(path)).map(realPath);
    const [entered = ''] = real([cwd]);
    const fits = real([...new Set(named)]).filter((directory) => join(entered, sep).startsWith(join(directory, sep)));
    for (const directory of fits) if (this.vacant.has(directory)) this.born = lstatSync(directory).birthtimeMs;
    this.path = fits.filter((directory) => this.isNew(directory)).sort((a, b) => b.length - a.length)[0];
  }

  kept(): string | undefined {
    return this.path && existsSync(this.path) ? this.path : undefined;
  }

  /** Returns where the directory will be after `release`, if it exists. Reports show this path. */
  keptAfterRelease(): string | undefined {
    return this.finalPath(this.kept());
  }

  async remove(): Promise<void> {
    const { made } = this;
    if (!made) return;
    await removeMade(made);
    this.path = this.holder = undefined;
  }

  /** Releases the name, and marks the directory as kept if it still exists. */
  release(): void {
    const { holder, lock } = this;
    if (holder && succeeds(() => rmdirSync(holder))) this.holder = undefined;
    const { made } = this;
    // In passthrough mode the library does not report its directory, so assume that it is a new one with the usual
    // name.
    for (const path of made ? [made] : [...this.vacant].filter((path) => this.isNew(path))) markKept(path, this.script);
    this.path = this.finalPath(this.path);
    for (const each of this.displaced.splice(0)) restore(each, this.script);
    if (lock) releaseLock(lock);
    this.lock = undefined;
  }

  /**
   * Renames the kept directory to end in `suffix` if that name is free, and returns its path. Call it after `release`.
   */
  async keepAs(suffix: string): Promise<string | undefined> {
    const { made, path, script } = this;
    const name = join(dirname(this.name), `trash directory.${scriptName(script)}.${suffix}`);
    if (occupant(name, script) === 'own' && made && path) await removeTree(name);
    if (!made || !path || occupant(name, script) !== 'none' || !succeeds(() => renameSync(path, name)))
      return this.kept();
    markKept(name, script);
    if (made !== path) await removeTree(made);
    return name;
  }

  /**
   * Moves the kept directory out of the way if possible, and returns a function that moves it back. Call it after
   * `release`.
   */
  setAside(): (() => void) | undefined {
    const { made, script } = this;
    const aside = `${made}.aside`;
    const move = (from: string, to: string): boolean =>
      occupant(from, script) === 'own' && occupant(to, script) === 'none' && succeeds(() => renameSync(from, to));
    return made && move(made, aside) ? () => void move(aside, made) : undefined;
  }

  private finalPath(path: string | undefined): string | undefined {
    return this.displaced.find(({ name }) => name === path)?.spare ?? path;
  }

  /** Locks the first available name and clears it. Returns whether that is the usual name. */
  private async claim(outputDirectory: string, forLibrary: boolean): Promise<boolean> {
    const { script, suffix } = this;
    const place = this.root ?? (outputDirectory || resolve(this.home));
    if (!existsSync(place)) attempt(`create ${place}`, () => mkdirSync(place, { recursive: true }));
    const stem = join(realPath(place), 'trash directory.');
    const usual = stem + scriptName(script);
    for (let tries = 1; ; tries++) {
      const name = [usual, suffix, tries > 1 && `run-${tries}`].filter(Boolean).join('.');
      if ((claims.get(name) ?? script) !== script || !(await takeLock(`${name}.lock`))) continue;
      // Some libraries keep the script's extension in the directory's name, so check both spellings.
      const alone = forLibrary && name === usual;
      const found = [...new Set(alone ? [name, stem + basename(script)] : [name])].map((path) => ({
        path,
        what: occupant(path, script),
      }));
      const obstacle = found.find(({ what }) => what === 'other' || (what === 'unknown' && !alone));
      if (obstacle) {
        releaseLock(`${name}.lock`);
        attempt(`create the trash directory ${name}`, () => lstatSync(obstacle.path));
        continue;
      }
      claims.set(name, script);
      [this.name, this.lock] = [name, `${name}.lock`];
      for (const { path, what } of found) {
        if (what === 'own') await removeTree(path);
        if (what === 'unknown') this.existing.push(path);
        else this.vacant.add(path);
      }
      this.claimed = Date.now();
      return name === usual;
    }
  }

  /**
   * Returns whether the path was created after the claim. Without creation times, it checks that the path was vacant
   * then.
   */
  private isNew(path: string): boolean {
    try {
      const stats = lstatSync(path, { throwIfNoEntry: false });
      if (!stats) return false;
      const born = stats.birthtimeMs;
      // A file server's clock may differ from ours.
      return hasBirthTimes(path, stats) ? born >= this.claimed - TICK_MS || born === this.born : this.vacant.has(path);
    } catch {
      return false;
    }
  }
}

/** Removes a directory that `Trash.made` returned, unless its path now leads through a symbolic link. */
export async function removeMade(made: string): Promise<void> {
  if (realPath(dirname(made)) !== dirname(made))
    throw new Error(`did not remove ${made}: its path now contains a symbolic link`);
  await removeTree(made);
}

/**
 * Returns whether the file system records creation times. If it does not, Node reports 0 or the time of the last
 * change.
 */
function hasBirthTimes(path: string, { birthtimeMs, ctimeMs } = lstatSync(path)): boolean {
  return birthtimeMs > 0 && (birthtimeMs !== ctimeMs || (path !== sep && hasBirthTimes(dirname(path))));
}

function attempt(what: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new Error(`cannot ${what}: ${reasonOf(error)}; choose another place with --root`, { cause: error });
  }
}
