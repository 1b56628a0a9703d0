// Defines a benchmark, which is one row of `make bench`, and measures it.
import { join } from 'node:path';
import { medians, once, peakMegabytes, row, type Work } from './measure.js';

/** A run of shtest. `command` has only the arguments, so that each build can run it. */
export type Run = Work & {
  readonly shtest: true;
  /** For a command that keeps running: a program in t/perf that is given the build and `command`, and prints a time. */
  readonly driver?: string;
};

export const shtest = (cwd: string, ...args: string[]): Run => ({ shtest: true, command: args, cwd });

export interface Folders {
  readonly scratch: string;
  readonly git: string;
  readonly sharness: string;
  readonly waiting: string;
}

export interface Benchmark {
  readonly title: string;
  readonly needs?: Exclude<keyof Folders, 'scratch'>;
  readonly rounds: number;
  /** What the ratio of shtest's time to the peer's should be. */
  readonly target: string;
  readonly peer: string;
  readonly memory?: boolean;
  prepare(folders: Folders): [ours: Run, theirs: Work | Run];
}

function byEach(builds: string[], { driver, ...run }: Run): Work[] {
  const start = driver ? ['--import', import.meta.resolve('tsx'), join(import.meta.dirname, driver)] : [];
  return builds.map((build) => ({ ...run, printsTime: !!driver, command: ['node', ...start, build, ...run.command] }));
}

export function runOnce(benchmark: Benchmark, folders: Folders, builds: string[]): void {
  byEach(builds, benchmark.prepare(folders)[0]).forEach(once);
}

/** Measures a benchmark and prints its row. Every build runs in each round, so that builds can be compared too. */
export function take(benchmark: Benchmark, folders: Folders, builds: string[], mostRounds: number): void {
  const { title, rounds, target, peer, memory } = benchmark;
  const [ours, theirs] = benchmark.prepare(folders);
  const runs = byEach(builds, ours);
  const peers = 'shtest' in theirs ? byEach(builds, theirs) : [theirs];
  const times = medians(Math.min(rounds, mostRounds), ...runs, ...peers);
  const peerTimes = times.slice(runs.length);
  builds.forEach((build, index) => {
    const note = memory ? `${target}; ${peakMegabytes(runs[index]).toFixed(0)} MB, at most 200` : target;
    row(builds.length > 1 ? `${title} [${build}]` : title, times[index], peer, peerTimes[index] ?? peerTimes[0], note);
  });
}
