import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { relative, resolve } from '../text/paths.js';

const IGNORED = ['**/trash directory.*/**', '**/node_modules/**'];

// tinyglobby treats a backslash as Windows's path separator. So backslashes are shown to it as NUL, which no file name
// contains.
const hidden = (path: string): string => path.replaceAll('\\', '\0');
const real = (path: string): string => path.replaceAll('\0', '\\');
const fs: object = {
  readdirSync: (path: string) =>
    readdirSync(real(path), { withFileTypes: true }).map((entry) => Object.assign(entry, { name: hidden(entry.name) })),
  realpathSync: (path: string) => hidden(realpathSync(real(path))),
  statSync: (path: string) => statSync(real(path)),
};

/**
 * Returns the files below `directory` that match the patterns. The patterns are relative to the absolute path `base`.
 */
export async function globbed(directory: string, patterns: string[], base: string): Promise<string[]> {
  const { globSync } = await import('tinyglobby');
  return globSync(patterns, { cwd: hidden(base), fs, ignore: IGNORED, expandDirectories: false })
    .map((file) => relative(directory, resolve(base, real(file))))
    .filter((file) => !file.startsWith(`..${sep}`))
    .map((file) => join(directory, file));
}
