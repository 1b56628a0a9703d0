import { fstatSync, type Stats } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from '../text/paths.js';
import { contains } from './targets.js';

/** What a run writes, by shtest or by a library. */
const OF_A_RUN = /\/(trash directory\.[^/]*|test-results|\.shtest|\.prove|out\/TEST-[^/]*\.xml[^/]*)(\/|$)/;
/** What changes with no save of the user's: a repository, packages, and the probes and locks of Vim and Emacs. */
const OF_A_TOOL = /\/(\.git|\.hg|\.jj|\.svn|node_modules)(\/|$)|\/(4913|\.#[^/]*|#[^/]*#)$/;

/** Whether a path in a watched folder is none of the user's work. */
export type IsOwn = (folder: string, path: string, stats: Stats | undefined) => boolean;

export function ownFiles(root: string | undefined, junit: string | undefined): IsOwn {
  const scratch = ['/tmp', tmpdir(), root ?? []].flat().map((path) => resolve(path));
  const report = junit && resolve(junit);
  const outputs = [1, 2].map((fd) => fstatSync(fd)).filter((stats) => stats.isFile());
  return (folder, path, stats) => {
    // The folder itself was asked for, wherever it lies.
    const below = path.slice(folder.length);
    if (below === '') return false;
    return (
      OF_A_RUN.test(below) ||
      OF_A_TOOL.test(below) ||
      (report !== undefined && (path === report || (path.startsWith(`${report}.`) && /\.\d+$/.test(path)))) ||
      outputs.some(({ dev, ino }) => stats?.dev === dev && stats.ino === ino) ||
      scratch.some((target) => path.startsWith(target) && contains(target, path) && !contains(target, folder))
    );
  };
}
