/** Names for what is written about each script, such that no two scripts of a run share one. */
import { basename, dirname, join } from 'node:path';
import { realPathOf } from '../text/paths.js';

export interface Wanted {
  /** Of the script. */
  readonly path: string;
  readonly name: string;
}

/**
 * Of the scripts that want one name, the first by path keeps it, whatever the order of the run. The others get `-2`, `-3`
 * and so on, passing over any name that is wanted too. Names are the same if `identity` says so.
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

/** `distinctNames` for files that have yet to get their extension. */
export function distinctFiles(wanted: readonly Wanted[]): string[] {
  const folders = new Map<string, string>();
  return distinctNames(wanted, (path) => {
    const folder = folders.get(dirname(path)) ?? realPathOf(dirname(path));
    folders.set(dirname(path), folder);
    const file = join(folder, basename(path));
    // The usual file system of a Mac tells neither cases nor forms of a letter apart.
    return process.platform === 'darwin' ? file.normalize().toLowerCase() : file;
  });
}
