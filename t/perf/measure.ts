// Times whole processes, taking turns so that both sides meet the same noise.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

export const SHTEST = join(import.meta.dirname, '../../dist/shtest.cjs');

/** Extra certificates triple Node's start-up, whatever it goes on to run. */
export const CLEAN_ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

export interface Work {
  readonly command: readonly string[];
  readonly cwd: string;
  /** The exit status to expect, if not 0. */
  readonly exit?: number;
}

function once({ command: [program, ...args], cwd, exit = 0 }: Work): { ms: number; stderr: string } {
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    cwd,
    env: CLEAN_ENV,
    stdio: ['ignore', 'pipe', 'pipe'],
    maxBuffer: 1 << 30,
  });
  const ms = performance.now() - start;
  if (status !== exit) throw new Error(`${[program, ...args.slice(0, 4)].join(' ')} exited with ${status}: ${stderr}`);
  return { ms, stderr: String(stderr) };
}

/** The median milliseconds of each work, after one run each to warm the caches. */
export function medians(rounds: number, ...works: Work[]): number[] {
  works.forEach(once);
  const times = Array.from({ length: rounds }, () => works.map((work) => once(work).ms));
  return works.map((_, index) => times.map((round) => round[index]).sort((a, b) => a - b)[rounds >> 1]);
}

/** The peak resident megabytes of the largest process, by GNU time. */
export function peakMegabytes({ command, cwd }: Work): number {
  if (!existsSync('/usr/bin/time')) throw new Error('measuring memory needs GNU time at /usr/bin/time');
  return (
    Number(
      once({ command: ['/usr/bin/time', '-f', '%M', ...command], cwd })
        .stderr.trim()
        .split('\n')
        .at(-1),
    ) / 1024
  );
}

export function row(work: string, ours: number, peer: string, theirs: number, target: string): void {
  const time = (ms: number): string => (ms < 1000 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(2)} s`);
  console.log(`${work}: ${time(ours)}; ${peer}: ${time(theirs)}; ratio ${(ours / theirs).toFixed(3)} (${target})`);
}
