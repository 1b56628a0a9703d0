/** Chooses names for logs and reports, so that no two scripts of a run share one. */
import { basename, dirname, join } from 'node:path';
import { realPathOf } from '../text/paths.js';

export interface Wanted {
  /** The script's path. */
  readonly path: string;
  readonly name: string;
}

/**
 * Returns a different name for each script. If several want the same name, the first by path keeps it, and the others
 * get `-2`, `-3` and so on, skipping names that are taken. Two names are the same if `identity` returns the same for
 * both.
 */
export function distinctNames(wanted: readonly Wanted[], identity = (name: string): string => name): string[] {
  const names = wanted.map(({ name }) => name);
  const taken = new Set(names.map(identity));
  const lastNumber = new Map<string, number>();
  for (const [index, { name }] of [...wanted.entries()].sort(([, a], [, b]) => (a.path < b.path ? -1 : 1))) {
    const key = identity(name);
    let number = (lastNumber.get(key) ?? 0) + 1;
    if (number > 1) {
      while (taken.has(`${key}-${number}`)) number++;
      names[index] = `${name}-${number}`;
    }
    lastNumber.set(key, number);
  }
  return names;
}

/** Returns `distinctNames` for file paths without an extension. Paths that lead to the same file count as the same. */
export function distinctFiles(wanted: readonly Wanted[]): string[] {
  const folders = new Map<string, string>();
  return distinctNames(wanted, (path) => {
    const folder = folders.get(dirname(path)) ?? realPathOf(dirname(path));
    folders.set(dirname(path), folder);
    const file = join(folder, basename(path));
    // The default file system of macOS ignores case and Unicode normalisation.
    return process.platform === 'darwin' ? file.normalize().toLowerCase() : file;
  });
}
