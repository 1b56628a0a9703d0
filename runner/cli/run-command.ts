import { existsSync } from 'node:fs';
import { succeeds } from '../errors.js';
import type { Host } from '../plugin.js';
import { chooseReporters } from '../report/choose.js';
import type { Shard } from '../report/events.js';
import { oneLine } from '../report/visible.js';
import type { Job } from '../script/job.js';
import type { ScriptOutcome } from '../script/run-script.js';
import { runSuite } from '../suite/run-suite.js';
import {
  loadSavedResults,
  savedKey,
  type SavedResult,
  type SavedResults,
  saveResults,
} from '../suite/saved-results.js';
import type { CommandLine } from './arguments.js';
import { findConfig } from './config.js';
import { planJobs } from './jobs.js';
import { readSettings, readStress, rerunCommand } from './settings.js';

const SAVED = '.shtest/results.json';
/** A smaller change in a script's time is not worth a write. */
const SAME_MS = 50;

/** The main job: runs scripts, and gives the exit status. */
export async function runCommand(given: CommandLine, host: Host): Promise<number> {
  const warn = (message: string): void => void succeeds(() => host.writeError(`shtest: ${oneLine(message)}\n`));
  const settings = readSettings(given);
  const stress = readStress(given, host.cores);
  const wanted = given.count('jobs');
  const saved = loadSavedResults(SAVED, warn);
  const { paths, shard } = await choosePaths(given, host, saved, warn);
  const jobs = await planJobs(paths, given, saved);
  if (given.has('list')) {
    (await import('./list.js')).listJobs(jobs);
    return 0;
  }

  const attached = jobs.some((job) => job.attached);
  // Scripts side by side would mix the output that was asked for.
  const alone = jobs.length < 2 || (wanted === undefined && settings.verbose);
  const width = alone ? 1 : (wanted ?? (await findConfig(paths[0] ?? '.')).jobs ?? host.cores());
  const reporters = await chooseReporters(given, { ...host, live: !attached });
  const rerun = (failed: readonly Job[]): string =>
    rerunCommand(given, failed.length > 3 ? ['--failed'] : failed.map(({ script }) => script.path));
  const { scripts, signalled, error } = await runSuite({
    jobs,
    settings,
    width,
    bail: given.has('bail'),
    stress,
    shard,
    reporters,
    rerun,
    warn,
  });

  const news = toSave(scripts, saved, settings.selection !== undefined);
  if (!stress && news.size > 0) saveResults(SAVED, news, warn);
  const outcomes = [...scripts.values()];
  const refusals = new Set(outcomes.flatMap(({ refused }) => refused ?? []));
  refusals.forEach(warn);
  if (signalled) return signalled;
  if (error) throw error;
  if (refusals.size > 0) return 2;
  const failed = outcomes.some((outcome) => outcome.failed);
  if (outcomes.some(({ broken }) => broken)) return 1;
  const inverted = given.has('invert-exit-code') && (failed || outcomes.some(({ skipped }) => skipped === undefined));
  return failed === inverted ? 0 : 1;
}

interface Chosen {
  readonly paths: string[];
  readonly shard?: Shard;
}

async function choosePaths(
  given: CommandLine,
  host: Host,
  saved: SavedResults,
  warn: (message: string) => void,
): Promise<Chosen> {
  const spec = given.text('shard');
  if (spec === undefined && given.has('timings')) throw new Error('--timings goes with --shard');
  if (spec !== undefined && given.has('failed'))
    throw new Error('--failed does not go with --shard: each machine has its own saved results');
  if (spec !== undefined)
    return (await import('../suite/shards.js')).takeShard(
      await host.findScripts(given.paths),
      spec,
      given.text('timings'),
    );
  if (!given.has('failed')) return { paths: await host.findScripts(given.paths) };

  const failed = [...saved].filter(([path, result]) => result.failed && existsSync(path)).map(([path]) => path);
  if (saved.size === 0) warn('--failed: no earlier run is saved here, so every script runs');
  else if (given.paths.length === 0) return { paths: failed };
  const paths = await host.findScripts(given.paths);
  return { paths: saved.size === 0 ? paths : paths.filter((path) => saved.get(savedKey(path))?.failed) };
}

/** A script that ran only in part says nothing of its time, and cannot clear an earlier failure. */
function toSave(scripts: ReadonlyMap<Job, ScriptOutcome>, saved: SavedResults, selected: boolean): SavedResults {
  const results = new Map<string, SavedResult>();
  for (const [{ script }, { ms, failed, complete }] of scripts) {
    const before = saved.get(savedKey(script.path));
    if (before?.failed === failed && Math.abs(before.ms - ms) < SAME_MS) continue;
    if (complete && !selected) results.set(script.path, { ms, failed });
    else if (failed) results.set(script.path, { ms: before?.ms ?? ms, failed });
  }
  return results;
}
