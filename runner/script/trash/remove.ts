/** The only code that removes directories. trash.ts decides which ones may be removed. */
import { existsSync, lstatSync, mkdtempSync, readdirSync, readFileSync, rmdirSync, rmSync, unlinkSync } from 'node:fs';
import { rmdir, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { resolve, workingDirectory } from '../../text/paths.js';
import { reasonOf, succeeds } from '../../errors.js';

/** For a tree with more entries than this, starting `rm` is cheaper than removing them one by one. */
const SMALL_TREE_ENTRIES = 40;

/** Removes a tree asynchronously. It follows no symbolic link, and throws if a file system is mounted inside. */
export async function removeTree(path: string): Promise<void> {
  if (containsMount(path)) throw new Error(`did not remove ${path}: a file system is mounted in it`);
  if (await removeSmall(path).catch(() => false)) return;
  const run = (program: string, ...args: string[]): Promise<{ failed: boolean; stderr: string }> =>
    execa(program, [...args, path], {
      env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` },
      cwd: workingDirectory(),
      reject: false,
      detached: true,
      stdin: 'ignore',
      stdout: 'ignore',
    });
  if (!(await run('rm', '-rf')).failed) return;
  if (lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) await run('chmod', '-R', 'u+rwx');
  const { failed, stderr } = await run('rm', '-rf');
  if (failed) throw new Error(`cannot remove ${path}: ${stderr.split('\n')[0]}`);
}

function containsMount(path: string): boolean {
  const table = '/proc/self/mountinfo';
  const escaped = path.replace(
    /[ \t\n\\]/g,
    (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
  const mounts = existsSync(table) ? readFileSync(table, 'utf8') : '';
  return mounts.includes(` ${escaped} `) || mounts.includes(` ${escaped}/`);
}

/**
 * Removes a small tree, and returns false for a large one. Files are unlinked off the main thread, since that may wait
 * for the disk.
 */
async function removeSmall(path: string): Promise<boolean> {
  const [directories, files]: [string[], string[]] = lstatSync(path).isDirectory() ? [[path], []] : [[], [path]];
  for (const directory of directories) {
    for (const entry of readdirSync(directory, { withFileTypes: true }))
      (entry.isDirectory() ? directories : files).push(join(directory, entry.name));
    if (directories.length + files.length > SMALL_TREE_ENTRIES) return false;
  }
  await Promise.all(files.map((file) => unlink(file)));
  for (const directory of directories.reverse()) await rmdir(directory);
  return true;
}

/** Creates a private temporary directory, and returns its path. */
export function makeTemporary(parent = tmpdir()): string {
  try {
    return mkdtempSync(resolve(parent, 'shtest-'));
  } catch (error) {
    const message = `cannot make a temporary directory in ${parent}: ${reasonOf(error)}`;
    throw new Error(`${message}; set TMPDIR to a writable folder`, { cause: error });
  }
}

/**
 * Removes the entries with matching names from a directory that `makeTemporary` created. Returns whether that
 * succeeded.
 */
export function removeFromTemporary(directory: string, names: RegExp): boolean {
  return succeeds(() => {
    for (const name of readdirSync(directory)) if (names.test(name)) rmSync(join(directory, name), { recursive: true });
  });
}

export function emptyTemporary(directory: string): void {
  succeeds(() => readdirSync(directory).forEach((name) => unlinkSync(join(directory, name))));
}

export function removeTemporary(directory: string): void {
  emptyTemporary(directory);
  succeeds(() => rmdirSync(directory));
}
