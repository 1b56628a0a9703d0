import { lstatSync, readdirSync, rmdir, unlink } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { execa } from 'execa';
import { errorCode } from '../errors.js';

/** To remove more entries than this, one by one, costs the runner more than to start rm. */
const FEW = 40;

const removeEmpty = promisify(rmdir);
const removeFile = promisify(unlink);

/** Follows no symlink, and holds up no other script. */
export async function removeTree(path: string): Promise<void> {
  if (await removeSmall(path).catch(() => false)) return;
  const run = (program: string, ...args: string[]): Promise<{ failed: boolean; stderr: string }> =>
    execa(program, [...args, path], {
      env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` },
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

/** Says whether the tree had few entries, and so is gone. */
async function removeSmall(path: string): Promise<boolean> {
  const refusal = await removeEmpty(path).then(() => undefined, errorCode);
  if (refusal !== 'ENOTEMPTY') return refusal === undefined;
  const directories = [path];
  const files: string[] = [];
  for (const directory of directories) {
    const entries = readdirSync(directory, { withFileTypes: true });
    if (directories.length + files.length + entries.length > FEW) return false;
    for (const entry of entries) (entry.isDirectory() ? directories : files).push(join(directory, entry.name));
  }
  await Promise.allSettled(files.map((file) => removeFile(file)));
  for (const directory of directories.reverse()) await removeEmpty(directory);
  return true;
}
