import { createHash } from 'node:crypto';
import { reasonOf } from '../errors.js';
import type { Shard } from '../report/events.js';
import { readResults, savedKey, type SavedResults } from './saved-results.js';

/**
 * Returns the scripts of shard K of N, in the order given. The split depends only on the set of scripts and on the
 * timings file, so machines that share those run every script exactly once.
 */
export function takeShard(
  paths: string[],
  spec: string,
  timingsFile: string | undefined,
): { paths: string[]; shard: Shard } {
  const [, index = 0, count = 0] = /^([1-9]\d{0,3})\/([1-9]\d{0,3})$/.exec(spec)?.map(Number) ?? [];
  if (index === 0 || index > count)
    throw new Error(`--shard takes K/N, with K from 1 to N and N under 10000, but was given '${spec}'`);
  const spelling = new Map<string, string>();
  for (const path of paths) if (!spelling.has(savedKey(path))) spelling.set(savedKey(path), path);
  const shards = distribute(
    [...spelling.keys()].sort(),
    count,
    timingsFile === undefined ? new Map() : readTimings(timingsFile),
  );
  const own = new Set(shards[index - 1]);
  const places = new Map(
    [...spelling].flatMap(([key, path], place): [string, number][] => (own.has(key) ? [[path, place]] : [])),
  );
  const suite = createHash('sha256').update(JSON.stringify(shards)).digest('hex').slice(0, 16);
  return { paths: [...places.keys()], shard: { index, count, suite, places } };
}

function readTimings(file: string): SavedResults {
  try {
    return readResults(file);
  } catch (error) {
    throw new Error(`cannot use the timings in ${file}: ${reasonOf(error)}`, { cause: error });
  }
}

/** Assigns each script, longest first, to the shard with the least work. A script with no timing counts as the mean. */
function distribute(keys: readonly string[], count: number, timings: SavedResults): string[][] {
  const known = keys.flatMap((key) => timings.get(key)?.ms ?? []);
  const mean = known.reduce((sum, ms) => sum + ms, 0) / (known.length || 1);
  const scripts = keys.map((key) => ({ key, ms: Math.max(1, timings.get(key)?.ms ?? mean) }));
  const shards = Array.from({ length: count }, (): { keys: string[]; ms: number } => ({ keys: [], ms: 0 }));
  for (const { key, ms } of scripts.sort((a, b) => b.ms - a.ms)) {
    const lightest = shards.reduce((best, shard) => (shard.ms < best.ms ? shard : best));
    lightest.keys.push(key);
    lightest.ms += ms;
  }
  return shards.map((shard) => shard.keys.sort());
}
