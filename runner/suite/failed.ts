import { existsSync } from 'node:fs';
import type { Host } from '../command.js';
import { savedKey, type SavedResults } from './saved-results.js';

export interface Failed {
  readonly paths: string[];
  /** Scripts that failed and are no longer there. */
  readonly gone?: readonly string[];
}

/**
 * Returns the scripts that `--failed` runs among the given paths. The list is empty only if all are known to have
 * passed.
 */
export async function chooseFailed(
  given: readonly string[],
  findScripts: Host['findScripts'],
  saved: SavedResults,
  warn: (message: string) => void,
): Promise<Failed> {
  if (saved.size === 0) {
    warn('--failed: no earlier run is saved here, so every script runs');
    return { paths: await findScripts(given) };
  }
  const named = given.length > 0 ? await findScripts(given) : undefined;
  const failed = (named ?? [...saved.keys()]).filter((path) => saved.get(savedKey(path))?.failed);
  const paths = failed.filter((path) => existsSync(path));
  const gone = failed.filter((path) => !existsSync(path));
  if (gone.length > 0) warn(`--failed: failed last time, and no longer there: ${gone.join(', ')}`);
  if (paths.length > 0) return { paths, gone };

  // A missing t/ is an error only if a failed script has disappeared, which must not count as a pass.
  const all = named ?? (await (gone.length > 0 ? findScripts([]) : findScripts([]).catch((): string[] => [])));
  // A script may have been renamed to one that once passed.
  const unknown = gone.length > 0 ? all : all.filter((path) => !saved.has(savedKey(path)));
  if (gone.length > 0) warn('--failed: no other script failed, so every script runs');
  else if (unknown.length > 0)
    warn('--failed: no script failed last time, so the scripts that have never run in full are run');
  else warn('--failed: no script failed last time, so there is nothing to run');
  return { paths: unknown, gone };
}
