import { existsSync } from 'node:fs';
import { isAbsolute, sep } from 'node:path';
import { relative, resolve } from '../text/paths.js';

/** A file or folder to watch, which need not exist yet. */
export interface WatchTarget {
  /** The absolute path. */
  readonly path: string;
  /** Whether a folder's subfolders count too. */
  readonly deep: boolean;
}

const WILD = /[*?[{(]/;

export function isGlob(pattern: string, directory: string): boolean {
  return pattern.startsWith('!') || (WILD.test(pattern) && !existsSync(resolve(directory, pattern)));
}

/** Returns the files and directories to watch so that every match of the patterns is seen. */
export function targetsOf(patterns: readonly string[], directory: string): WatchTarget[] {
  return patterns
    .filter((pattern) => !pattern.startsWith('!'))
    .map((pattern) => {
      if (!isGlob(pattern, directory)) return { path: resolve(directory, pattern), deep: true };
      const parts = pattern.split('/');
      const wild = parts.findIndex((part) => WILD.test(part));
      const deep = wild < parts.length - 1 || pattern.endsWith('**');
      return { path: resolve(directory, parts.slice(0, wild).join('/')), deep };
    });
}

/** Returns whether `path` is `folder` or is inside it. */
export function contains(folder: string, path: string): boolean {
  const below = relative(folder, path);
  return below !== '..' && !below.startsWith(`..${sep}`) && !isAbsolute(below);
}
