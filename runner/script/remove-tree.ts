import { lstatSync, rmdir } from 'node:fs';
import { execa } from 'execa';

/** rm follows no symlink, and unlike Node's own removal it holds up no other script. */
export async function removeTree(path: string): Promise<void> {
  if (await new Promise((done) => rmdir(path, (error) => done(!error)))) return;
  const run = (program: string, ...args: string[]): Promise<{ failed: boolean; stderr: string }> =>
    execa(program, [...args, path], { env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` }, reject: false, detached: true, stdin: 'ignore', stdout: 'ignore' });
  if (!(await run('rm', '-rf')).failed) return;
  if (lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) await run('chmod', '-R', 'u+rwx');
  const { failed, stderr } = await run('rm', '-rf');
  if (failed) throw new Error(`cannot remove ${path}: ${stderr.split('\n')[0]}`);
}
