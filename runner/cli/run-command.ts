import { succeeds } from '../errors.js';
import type { Host } from '../command.js';
import { chooseReporters } from '../report/choose.js';
import type { Reporter } from '../report/events.js';
import { oneLine } from '../text/visible.js';
import type { Job } from '../script/job.js';
import type { ScriptOutcome } from '../script/run.js';
import { History } from '../suite/history.js';
import { runSuite } from '../suite/run-suite.js';
import { loadSavedResults, savedKey, type SavedResults, saveResults } from '../suite/saved-results.js';
import type { CommandLine } from './arguments.js';
import {
  allLeftOut,
  checkLocations,
  type Chosen,
  chooseScripts,
  namedPaths,
  selectsNoTest,
  unmatchedLocations,
} from './choose-scripts.js';
import { findConfig } from './config.js';
import { planJobs } from './jobs.js';
import { LintTally } from './lint-summary.js';
import { suppressAll } from './plugins.js';
import { findSerial } from './serial.js';
import { readSettings, readStress, readTimeout, rerunCommand, scriptArguments } from './settings.js';
import { SkipTally } from './skip-summary.js';

const SAVED = '.shtest/results.json';

/** The hooks that `--watch` adds to each of its runs. */
export interface Watching {
  /** The scripts to run instead of those on the command line. */
  readonly paths: readonly string[] | undefined;
  readonly cancel: AbortSignal;
  readonly ignoresSignal?: () => boolean;
  /** Returns the reporters to use, given those that the options ask for. */
  reporters(chosen: readonly Reporter[]): Reporter[];
  /** Returns the jobs to run, given the planned ones. */
  prepare(jobs: readonly Job[]): Promise<readonly Job[]>;
  /** Called with each job's outcome, which is undefined if the job was never started. */
  ended(job: Job, outcome: ScriptOutcome | undefined): void;
}

export function warner(host: Host): (message: string) => void {
  return (message) => void succeeds(() => host.writeError(`shtest: ${oneLine(message)}\n`));
}

/** Runs test scripts, and returns the exit status. */
export async function runCommand(given: CommandLine, host: Host, watching?: Watching): Promise<number> {
  const warn = warner(host);
  const settings = readSettings(given);
  function noneSelected(): number {
    warn(selectsNoTest(given));
    // Under prove or in a shard, this is only a part of the suite, so the test may be in another part.
    return process.env.HARNESS_ACTIVE || given.has('shard') ? 0 : 2;
  }
  const stress = readStress(given, host.cores);
  const wanted = given.count('jobs');
  const retries = readRetries(given);
  if (stress && retries > 0) throw new Error('--retry cannot be used with --stress, which stops at the first failure');
  const seed = readSeed(given);
  const prompt = given.has('pause') ? await (await import('./prompt.js')).createPrompt(given, host) : undefined;
  const update = given.has('update') || given.has('diff') ? await import('./update-command.js') : undefined;
  const updater = update?.createUpdater(given);
  const patch = updater && given.has('diff') ? update?.patchReporter(updater, host) : undefined;
  const saved = loadSavedResults(SAVED, warn);
  const { paths: chosen, shard }: Chosen = watching?.paths
    ? { paths: watching.paths }
    : await choosePaths(given, host, saved, warn);
  const paths = seed === undefined ? chosen : (await import('../suite/shuffle.js')).shuffled(chosen, seed);
  if (given.has('suppress-all')) await suppressAll(paths, given, host);
  const planned = await planJobs(paths, given, saved).catch((error: unknown) => {
    // An invalid option says nothing about the scripts, so their saved results stay.
    if (!given.has('list') && !given.has('shell') && succeeds(() => readTimeout(given)))
      markUnstarted(paths, saved, warn);
    throw error;
  });
  checkLocations(planned);
  const named = settings.log ? (await import('../report/script-log.js')).withLogNames(planned) : planned;
  const lint = new LintTally(given, settings.self);
  const skips = new SkipTally();
  const jobs = prompt ? named.map((job) => ({ ...job, prompt })) : ((await watching?.prepare(named)) ?? named);
  if (given.has('list'))
    return (await import('./list.js')).listJobs(jobs, settings.selection, warn) ? 0 : noneSelected();

  const interactive = prompt !== undefined || jobs.some((job) => job.attached);
  // Scripts that run in parallel would mix their verbose output.
  const alone = jobs.length < 2 || interactive || (wanted === undefined && settings.verbose);
  const width = alone || stress ? 1 : (wanted ?? (await findConfig(chosen[0] ?? '.')).jobs ?? 'auto');
  const serial = stress || width !== 1 ? await findSerial(paths, warn) : undefined;
  const reporters = patch ? [patch] : await chooseReporters(given, { ...host, live: !interactive });
  const rerun = (failed: readonly Job[], known: boolean): string =>
    rerunCommand(given, [
      ...given.spell(['run']),
      ...(known && failed.length > 3 && !failed.some(({ locations }) => locations)
        ? ['--failed']
        : failed.flatMap(({ script, locations }) => scriptArguments(script.path, locations))),
    ]);
  const selected = settings.selection !== undefined;
  const { scripts, signalled, error } = await runSuite({
    jobs,
    settings,
    width,
    serial,
    bail: given.has('bail'),
    retries,
    seed,
    stress,
    shard,
    reporters: [...(watching?.reporters(reporters) ?? reporters), lint, skips],
    summary: () => ({ lint: lint.summary(), missing: skips.summary(), updates: updater?.summary() }),
    driver: updater,
    history: stress || patch ? undefined : new History({ file: SAVED, before: saved, selected, warn }),
    cancel: watching?.cancel,
    ignoresSignal: watching?.ignoresSignal,
    rerun,
    warn,
  });

  if (watching) for (const job of jobs) watching.ended(job, scripts.get(job));
  const outcomes = [...scripts.values()];
  const refusals = new Set([...outcomes.flatMap(({ refused }) => refused ?? []), ...unmatchedLocations(outcomes)]);
  refusals.forEach(warn);
  if (signalled) return signalled;
  if (error) throw error;
  if (refusals.size > 0) return 2;
  if (allLeftOut(outcomes) && noneSelected() > 0) return 2;
  const failed = outcomes.some((outcome) => outcome.failed);
  // Under --diff, the tests that would be updated still fail.
  if (outcomes.some(({ broken }) => broken) || (patch && updater?.summary().updated.length)) return 1;
  const inverted = given.has('invert-exit-code') && (failed || outcomes.some(({ skipped }) => skipped === undefined));
  return failed === inverted ? 0 : 1;
}

async function choosePaths(
  given: CommandLine,
  host: Host,
  saved: SavedResults,
  warn: (message: string) => void,
): Promise<Chosen> {
  if (given.has('shard') && given.has('failed'))
    throw new Error('--failed cannot be used with --shard: each machine has its own saved results');
  // chooseScripts() rejects --timings without --shard.
  if (!given.has('failed') || given.has('timings')) return chooseScripts(given, host);

  const { chooseFailed } = await import('../suite/failed.js');
  const { paths, gone = [] } = await chooseFailed(namedPaths(given), host.findScripts, saved, warn);
  if (gone.length > 0 && !given.has('list')) saveResults(SAVED, new Map(gone.map((path) => [path, undefined])), warn);
  return { paths };
}

/** Marks scripts as failed in the saved results when an error prevents the run, so that `--failed` runs them. */
function markUnstarted(paths: readonly string[], saved: SavedResults, warn: (message: string) => void): void {
  const wanted = new Set(paths.map(savedKey));
  const passed = [...saved].filter(([key, { failed }]) => wanted.has(key) && !failed);
  if (passed.length > 0) saveResults(SAVED, new Map(passed.map(([key, { ms }]) => [key, { ms, failed: true }])), warn);
}

function readRetries(given: CommandLine): number {
  const text = given.text('retry') ?? '0';
  if (!/^\d{1,9}$/.test(text)) throw new Error(`--retry takes a whole number from 0 up, but was given '${text}'`);
  return Number(text);
}

function readSeed(given: CommandLine): string | undefined {
  if (!given.has('shuffle')) return undefined;
  const text = given.text('shuffle') ?? String(Math.floor(Math.random() * 1e6));
  if (!/^\d+$/.test(text)) throw new Error(`--shuffle takes a whole number as its seed, but was given '${text}'`);
  return text;
}
