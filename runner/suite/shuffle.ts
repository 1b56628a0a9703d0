import { createHash } from 'node:crypto';
import { savedKey } from './saved-results.js';

/** A script's place comes from the seed and its own path alone, so any part of a suite keeps the order of the whole. */
export function shuffled(paths: readonly string[], seed: string): string[] {
  return paths
    .map((path) => ({
      path,
      lot: createHash('sha256')
        .update(`${seed} ${savedKey(path)}`)
        .digest()
        .readUIntBE(0, 6),
    }))
    .sort((a, b) => a.lot - b.lot)
    .map(({ path }) => path);
}
