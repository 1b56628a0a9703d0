import { existsSync, lstatSync, mkdirSync, realpathSync, rmdirSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { reasonOf, succeeds } from '../errors.js';
import { releaseLock, takeLock } from './lock.js';
import { removeTree } from './remove-tree.js';
import { scriptName } from './select.js';

/**
 * A script's trash directory. A library empties the directory of that name when it loads,
 * so a lock file guards the name, and a second run at the same moment is sent elsewhere.
 */
export class Trash {
  lock: string | undefined;
  /** The directory, once it is made; no part of the path is a symlink. */
  private path: string | undefined;
  /** The name that the lock guards. */
  private own = '';
  private libraryRoot: string | undefined;

  constructor(
    private readonly script: string,
    private readonly root: string | undefined,
    private readonly suffix: string | undefined,
  ) {}

  /**
   * Takes a name under `--root`, in the script's output directory, or beside it.
   * Gives the place where an adopted library is to make its trash directory, if not where it would.
   */
  claim(outputDirectory: string): string | undefined {
    if (this.lock) return this.libraryRoot;
    const place = this.root ?? outputDirectory;
    if (place) attempt(`create ${place}`, () => mkdirSync(place, { recursive: true }));
    const usual = resolve(place || dirname(this.script), `trash directory.${scriptName(this.script)}`);
    const name = (tries: number): string => [usual, this.suffix, tries > 1 && `run-${tries}`].filter(Boolean).join('.');
    let tries = 1;
    while (!takeLock(`${name(tries)}.lock`)) tries++;
    this.own = name(tries);
    this.lock = `${this.own}.lock`;
    return (this.libraryRoot = this.own === usual ? this.root : this.own);
  }

  /** Makes a fresh directory for the built-in library. */
  async create(): Promise<string> {
    if (lstatSync(this.own, { throwIfNoEntry: false })) await removeTree(this.own);
    attempt(`create the trash directory ${this.own}`, () => mkdirSync(this.own));
    return (this.path = realpathSync.native(this.own));
  }

  /** The same, in the usual place and before the script has asked. Gives nothing if there is a directory to lose, or an error. */
  createEarly(): string | undefined {
    const made = succeeds(() => {
      this.claim('');
      mkdirSync(this.own);
      this.path = realpathSync.native(this.own);
    });
    if (!made) this.forgo();
    return this.path;
  }

  /** Undoes `createEarly`. */
  forgo(): void {
    const { path } = this;
    if (path) succeeds(() => rmdirSync(path));
    this.libraryRoot = this.path = undefined;
    this.release();
  }

  /** Takes charge of the directory that an adopted library both names and has entered. A variable alone may be anyone's. */
  adopt(named: readonly string[], cwdBefore: string, cwdAfter: string): void {
    const real = (paths: readonly string[]): string[] =>
      paths.filter((path) => existsSync(path)).map((path) => realpathSync.native(path));
    const holds = (directory: string, path: string): boolean => join(path, sep).startsWith(join(directory, sep));
    const [entered = ''] = real([cwdAfter]);
    const older = real([cwdBefore, this.script]);
    const fits = real(named).filter(
      (directory) => holds(directory, entered) && !older.some((path) => holds(directory, path)),
    );
    this.path = fits.sort((a, b) => b.length - a.length)[0];
  }

  kept(): string | undefined {
    return this.path && existsSync(this.path) ? this.path : undefined;
  }

  async remove(): Promise<void> {
    const { path } = this;
    if (!path || !existsSync(dirname(path))) return;
    if (join(realpathSync.native(dirname(path)), basename(path)) !== path)
      throw new Error(`left ${path} alone: a symlink now leads there`);
    await removeTree(path);
    this.path = undefined;
  }

  release(): void {
    const { lock, own } = this;
    if (this.libraryRoot === own && this.path !== own) succeeds(() => rmdirSync(own));
    if (lock) releaseLock(lock);
    this.lock = undefined;
  }
}

function attempt(what: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new Error(`cannot ${what}: ${reasonOf(error)}; choose another place with --root`, { cause: error });
  }
}
