import { fstatSync, type Stats } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from '../text/paths.js';
import { contains } from './targets.js';

/** Matches the paths that shtest or a test library writes during a run. */
const RUN_OUTPUT = /\/(trash directory\.[^/]*|test-results|\.shtest|\.prove|out\/TEST-[^/]*\.xml[^/]*)(\/|$)/;
/** Matches the directories of version control and of packages. */
const TOOL_FILES = /\/(\.git|\.hg|\.jj|\.svn|node_modules)(\/|$)/;
/** Matches the swap, backup and lock files of Vim, Emacs, nano, Kate, Sublime Text, GNOME and JetBrains editors. */
const EDITOR_FILES =
  /\/(4913|\.#[^/]*|#[^/]*#|\.[^/]*\.(sw[a-px]x?|kate-swp)|\.subl[^/]*\.tmp|\.goutputstream-\w+)$|(~|___jb_\w+___)$/;

/** Returns whether a path in a watched directory is written by a run or a tool, and should be ignored. */
export type IsOwn = (folder: string, path: string, stats: Stats | undefined) => boolean;

export function ownFiles(root: string | undefined, junit: string | undefined): IsOwn {
  const scratch = ['/tmp', tmpdir(), root ?? []].flat().map((path) => resolve(path));
  const report = junit && resolve(junit);
  const outputs = [1, 2].map((fd) => fstatSync(fd)).filter((stats) => stats.isFile());
  return (folder, path, stats) => {
    // Never ignore the watched directory itself.
    const below = path.slice(folder.length);
    if (below === '') return false;
    return (
      RUN_OUTPUT.test(below) ||
      TOOL_FILES.test(below) ||
      EDITOR_FILES.test(below) ||
      (report !== undefined && (path === report || (path.startsWith(`${report}.`) && /\.\d+$/.test(path)))) ||
      outputs.some(({ dev, ino }) => stats?.dev === dev && stats.ino === ino) ||
      scratch.some((target) => path.startsWith(target) && contains(target, path) && !contains(target, folder))
    );
  };
}
