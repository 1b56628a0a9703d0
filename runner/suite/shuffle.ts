import { createHash } from 'node:crypto';
import { savedKey } from './saved-results.js';

/**
 * Returns the paths in a random order. A script's rank depends only on the seed and its path, so any subset keeps the
 * same order.
 */
export function shuffled(paths: readonly string[], seed: string): string[] {
  return paths
    .map((path) => ({
      path,
      rank: createHash('sha256')
        .update(`${seed} ${savedKey(path)}`)
        .digest()
        .readUIntBE(0, 6),
    }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ path }) => path);
}
