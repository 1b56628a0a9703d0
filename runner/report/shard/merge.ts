/** Merges a complete set of shards into one run. */
import { isFailure, type RunEvent } from '../events.js';
import { MissingTally } from '../missing.js';
import type { ScriptReport, ShardReport } from './reader.js';
import { oneLine } from '../../text/visible.js';

export interface MergedRun {
  /** In the order of a run that is not sharded. */
  readonly scripts: readonly ScriptReport[];
  readonly ms: number;
  readonly stopped: string | undefined;
}

/** Returns the merged run. Throws if a shard is missing, is given twice, or belongs to another suite. */
export function mergeShards(shards: readonly ShardReport[]): MergedRun {
  checkComplete(shards);
  const scripts = shards
    .flatMap((shard) => shard.scripts)
    .sort((a, b) => a.place - b.place || (a.path < b.path ? -1 : 1));
  const stops = shards.toSorted((a, b) => a.index - b.index).filter(({ stopped }) => stopped !== undefined);
  const [first] = stops;
  // If a test has failed, as after --bail, the merged run fails anyway.
  if (first && !scripts.some(hasFailed))
    throw new Error(`${first.file}: ${nameOf(first)} was cut short: ${oneLine(first.stopped ?? '')}`);
  return {
    scripts,
    ms: shards.reduce((longest, { ms }) => Math.max(longest, ms), 0),
    stopped: first && stops.map((shard) => `${nameOf(shard)}: ${shard.stopped}`).join('; '),
  };
}

export function hasFailed({ entries }: ScriptReport): boolean {
  return entries.some((entry) => entry.kind === 'result' && isFailure(entry.result.verdict));
}

export function* replay({ scripts, ms, stopped }: MergedRun): Generator<RunEvent> {
  const planned = scripts.map(({ path, entries, end }, index) => ({ script: { index, path }, entries, end }));
  yield { kind: 'run-start', scripts: planned.map(({ script }) => script) };
  for (const { script, entries, end } of planned) {
    if (!end) continue;
    yield { kind: 'script-start', script };
    for (const entry of entries) yield { ...entry, script };
    yield { kind: 'script-end', script, ...end };
  }
  const missing = new MissingTally();
  for (const { entries } of scripts)
    for (const entry of entries) if (entry.kind === 'result') missing.add(entry.result.verdict);
  yield { kind: 'run-end', ms, stopped, missing: missing.summary() };
}

function checkComplete(shards: readonly ShardReport[]): void {
  const [first] = shards;
  if (!first) throw new Error("report needs the TAP of each shard: 'shtest report FILE...'");
  const seen = new Map<number, ShardReport>();
  for (const shard of shards) {
    if (shard.count !== first.count || shard.suite !== first.suite) {
      const rule = 'every shard needs the same N, scripts, working directory and --timings';
      throw new Error(
        `${shard.file}: ${nameOf(shard)} was not split in the same way as ${nameOf(first)} in ${first.file}; ${rule}`,
      );
    }
    const earlier = seen.get(shard.index);
    if (earlier) throw new Error(`${shard.file}: ${nameOf(shard)} was already given, in ${earlier.file}`);
    seen.set(shard.index, shard);
  }
  const missing = Array.from({ length: first.count }, (_, index) => index + 1).filter((index) => !seen.has(index));
  const names = missing.map((index) => `${index}/${first.count}`).join(', ');
  if (missing.length > 0)
    throw new Error(missing.length === 1 ? `shard ${names} is missing` : `shards ${names} are missing`);
}

function nameOf({ index, count }: ShardReport): string {
  return `shard ${index}/${count}`;
}
