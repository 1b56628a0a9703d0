import { existsSync, lstatSync, mkdirSync, realpathSync, rmdir, rmdirSync, unlinkSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { execa } from 'execa';
import { reasonOf, succeeds } from '../errors.js';
import { takeLock } from './lock.js';
import { scriptName } from './select.js';

/**
 * A script's trash directory. A library empties the directory of that name when it loads,
 * so a lock file guards the name, and a second run at the same moment is sent elsewhere.
 */
export class Trash {
  /** The directory, once it is made; no part of the path is a symlink. */
  path: string | undefined;
  readonly lock: string;
  /** Where an adopted library is to make its trash directory, if not where it would. */
  readonly root: string | undefined;
  private readonly own: string;
  private readonly scriptDirectory: string;

  constructor(script: string, root: string | undefined, suffix: string | undefined) {
    this.scriptDirectory = realpathSync.native(dirname(script));
    const parent = resolve(this.scriptDirectory, root ?? '.');
    const usual = join(parent, `trash directory.${scriptName(script)}`);
    const names = (tries: number): string => [usual, suffix, tries > 1 && `run-${tries}`].filter(Boolean).join('.');
    if (root !== undefined) attempt(`create ${parent}`, () => mkdirSync(parent, { recursive: true }));
    let tries = 1;
    while (!takeLock(`${names(tries)}.lock`)) tries++;
    this.own = names(tries);
    this.lock = `${this.own}.lock`;
    this.root = this.own !== usual ? this.own : root && parent;
  }

  /** Makes a fresh directory for the built-in library, in `parent` if the script has a place for its output. */
  async create(parent = dirname(this.own)): Promise<string> {
    const path = join(parent, basename(this.own));
    if (lstatSync(path, { throwIfNoEntry: false })) await removeTree(path);
    attempt(`create the trash directory ${path}`, () => mkdirSync(path, { recursive: true }));
    return (this.path = realpathSync.native(path));
  }

  /** Takes charge of the directory that an adopted library made, unless that holds the script itself. */
  adopt(directory: string): void {
    if (!existsSync(directory)) return;
    const path = realpathSync.native(directory);
    if (!join(this.scriptDirectory, sep).startsWith(join(path, sep))) this.path = path;
  }

  kept(): string | undefined {
    return this.path && existsSync(this.path) ? this.path : undefined;
  }

  async remove(): Promise<void> {
    const { path } = this;
    if (!path || !existsSync(dirname(path))) return;
    if (join(realpathSync.native(dirname(path)), basename(path)) !== path) throw new Error(`left ${path} alone: a symlink now leads there`);
    await removeTree(path);
  }

  release(): void {
    if (this.root === this.own && this.path !== this.own) succeeds(() => rmdirSync(this.own));
    succeeds(() => unlinkSync(this.lock));
  }
}

/** rm follows no symlink, and unlike Node's own removal it holds up no other script. */
export async function removeTree(path: string): Promise<void> {
  if (await new Promise((done) => rmdir(path, (error) => done(!error)))) return;
  const run = (...command: string[]): Promise<{ failed: boolean; stderr: string }> =>
    execa('/usr/bin/env', [...command, path], { reject: false, detached: true, cleanup: false, stdin: 'ignore', stdout: 'ignore' });
  if (!(await run('rm', '-rf')).failed) return;
  if (lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) await run('chmod', '-R', 'u+rwx');
  const { failed, stderr } = await run('rm', '-rf');
  if (failed) throw new Error(`cannot remove ${path}: ${stderr.split('\n')[0]}`);
}

function attempt(what: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new Error(`cannot ${what}: ${reasonOf(error)}; choose another place with --root`, { cause: error });
  }
}
