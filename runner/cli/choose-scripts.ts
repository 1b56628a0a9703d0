/** Handles `--shard`, `--timings`, `--run` and `FILE:LINE` for both test runs and audits. */
import type { Arguments, Host } from '../command.js';
import type { Shard } from '../report/events.js';
import type { Job } from '../script/job.js';
import { readScript } from '../script/process/script-file.js';
import type { ScriptOutcome } from '../script/run.js';
import { inspectScript } from '../script/verdicts/lint.js';
import { LocationSelection, selectable } from '../script/verdicts/locations.js';
import { splitLocation } from '../suite/discover.js';

export interface Chosen {
  readonly paths: readonly string[];
  readonly shard?: Shard;
}

export async function chooseScripts(given: Arguments, host: Host): Promise<Chosen> {
  const [spec, timings] = [given.text('shard'), given.text('timings')];
  if (spec === undefined && timings !== undefined) throw new Error('--timings can only be used with --shard');
  const paths = await host.findScripts(namedPaths(given));
  return spec === undefined ? { paths } : (await import('../suite/shards.js')).takeShard(paths, spec, timings);
}

/** Returns the paths on the command line without their `:LINE`. */
export function namedPaths(given: Arguments): string[] {
  return given.paths.map((argument) => splitLocation(argument).path);
}

/** Throws if a job has a location that is in no test. */
export function checkLocations(jobs: readonly Job[]): void {
  for (const job of jobs) {
    const { path } = job.script;
    if (job.locations) new LocationSelection(path, job.locations, selectable(inspectScript(job, readScript(path))));
  }
}

/** Returns an error message for each location at which no test ran, although its script ran to the end. */
export function unmatchedLocations(outcomes: readonly Pick<ScriptOutcome, 'unmatched' | 'skipped'>[]): string[] {
  return outcomes.flatMap(({ unmatched, skipped }) => {
    const why =
      skipped === undefined
        ? 'the script did not reach that definition, or --run left the test out'
        : `the script skipped all its tests (${skipped})`;
    return unmatched.map((location) => `no test ran at ${location}: ${why}`);
  });
}

export function allLeftOut(outcomes: readonly Pick<ScriptOutcome, 'selected' | 'unselected'>[]): boolean {
  return outcomes.some(({ unselected }) => unselected > 0) && outcomes.every(({ selected }) => selected === 0);
}

export function selectsNoTest(given: Arguments): string {
  return `--run=${given.text('run')} selects no test; 'shtest --list' shows the titles`;
}
