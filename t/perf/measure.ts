// Times whole processes. The commands alternate, so that noise affects all of them alike.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

export const SHTEST = join(import.meta.dirname, '../../dist/shtest.cjs');

/** The environment without the variables that slow down Node's start-up. Extra certificates triple it. */
export const CLEAN_ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

/** The first round is discarded as a warm-up, unless it takes so long that cold caches do not matter. */
const WARM_UP_MS = 4000;

export interface Work {
  readonly command: readonly string[];
  readonly cwd: string;
  readonly env?: Record<string, string>;
  /** The exit status to expect, if not 0. */
  readonly exit?: number;
  /** Whether its output is the time to record, in milliseconds. Otherwise the whole process is timed. */
  readonly printsTime?: boolean;
  /** Called before each run, and not timed. It may return a function to call after the run. */
  readonly setUp?: () => (() => void) | undefined;
}

export function once({ command: [program, ...args], cwd, env, exit = 0, printsTime, setUp }: Work): {
  ms: number;
  stderr: string;
} {
  const tearDown = setUp?.();
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    env: { ...CLEAN_ENV, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    maxBuffer: 1 << 30,
  });
  const ms = performance.now() - start;
  tearDown?.();
  if (error) throw error;
  if (status !== exit) throw new Error(`${[program, ...args.slice(0, 4)].join(' ')} exited with ${status}: ${stderr}`);
  return { ms: printsTime ? Number(stdout) : ms, stderr: String(stderr) };
}

/** Returns the median time of each command, in milliseconds. */
export function medians(rounds: number, ...works: Work[]): number[] {
  const round = (): number[] => works.map((work) => once(work).ms);
  const first = round();
  const times = Math.min(...first) > WARM_UP_MS ? [first] : [];
  while (times.length < rounds) times.push(round());
  return works.map((_, index) => median(times.map((each) => each[index])));
}

export function median(numbers: readonly number[]): number {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Returns the peak resident memory of the largest process, in megabytes. It needs GNU time. */
export function peakMegabytes(work: Work): number {
  if (!existsSync('/usr/bin/time')) throw new Error('measuring memory needs GNU time at /usr/bin/time');
  const { stderr } = once({ ...work, command: ['/usr/bin/time', '-f', '%M', ...work.command] });
  return Number(stderr.trim().split('\n').at(-1)) / 1024;
}

export function row(work: string, ours: number, peer: string, theirs: number, note: string): void {
  const time = (ms: number): string => (ms < 1000 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(2)} s`);
  console.log(`${work}: ${time(ours)}; ${peer}: ${time(theirs)}; ratio ${(ours / theirs).toFixed(3)} (${note})`);
}
