/** Handles `--shard`, `--timings` and `--run` for both test runs and audits. */
import type { Arguments, Host } from '../command.js';
import type { Shard } from '../report/events.js';
import type { ScriptOutcome } from '../script/run.js';

export interface Chosen {
  readonly paths: readonly string[];
  readonly shard?: Shard;
}

export async function chooseScripts(given: Arguments, host: Host): Promise<Chosen> {
  const [spec, timings] = [given.text('shard'), given.text('timings')];
  if (spec === undefined && timings !== undefined) throw new Error('--timings can only be used with --shard');
  const paths = await host.findScripts(given.paths);
  return spec === undefined ? { paths } : (await import('../suite/shards.js')).takeShard(paths, spec, timings);
}

export function allLeftOut(outcomes: readonly Pick<ScriptOutcome, 'selected' | 'unselected'>[]): boolean {
  return outcomes.some(({ unselected }) => unselected > 0) && outcomes.every(({ selected }) => selected === 0);
}

export function selectsNoTest(given: Arguments): string {
  return `--run=${given.text('run')} selects no test; 'shtest --list' shows the titles`;
}
