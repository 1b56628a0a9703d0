/** Measures the machine's load for the scheduler. */
import { availableParallelism, cpus, freemem } from 'node:os';
import { performance } from 'node:perf_hooks';
import { execaSync } from 'execa';
import { now } from '../clock.js';
import { cpuLimits, type Limit, memoryLimits, processLimits, type ReadFile, readOrNothing } from './cgroups.js';
import type { Load } from './concurrency.js';

/** The sources of the measurements. Tests replace them. */
export interface Machine {
  readonly read: ReadFile;
  readonly now: () => number;
  /** The number of cores that this process may run on. */
  readonly cores: () => number;
  readonly cpus: () => readonly { times: { idle: number } }[];
  readonly freeMemory: () => number;
  /** The total time for which the runner's event loop has had nothing to do. */
  readonly runnerIdleMs: () => number;
}

const THIS_MACHINE: Machine = {
  read: readOrNothing,
  now,
  cores: availableParallelism,
  cpus,
  freeMemory: freemem,
  runnerIdleMs: () => performance.nodeTiming.idleTime,
};

/** Running totals, in milliseconds. */
interface Counters {
  readonly time: number;
  readonly idleMs: number;
  /** The CPU time that counts against each quota. */
  readonly quotaMs: readonly number[];
  readonly runnerIdleMs: number;
}

/** The unit of the times in /proc/stat. */
const TICK_MS = 10;

/** Returns a function that measures the load since its last call, or since this call the first time. */
export function loadSampler(machine = THIS_MACHINE): () => Load {
  const { read } = machine;
  const [quotas, memory, processes] = [cpuLimits(read), memoryLimits(read), processLimits(read)];
  const capacity = Math.min(machine.cores(), ...quotas.map(({ max }) => max));
  const allowed = allowedCpus(read);
  const readCounters = (): Counters => ({
    time: machine.now(),
    idleMs: idleMs(machine, allowed),
    quotaMs: quotas.map((quota) => quota.used()),
    runnerIdleMs: machine.runnerIdleMs(),
  });
  const freeMemory = (): number => Math.min(machine.freeMemory(), unused(memory));
  const freeAtStart = freeMemory();
  let last = readCounters();
  return () => {
    const before = last;
    const after = (last = readCounters());
    const ms = after.time - before.time;
    const rate = (from = NaN, to = NaN): number => (to - from) / ms;
    const idleCores = Math.min(
      rate(before.idleMs, after.idleMs),
      ...quotas.map(({ max }, index) => max - rate(before.quotaMs[index], after.quotaMs[index])),
    );
    const free = freeMemory();
    return {
      ms,
      idle: share(idleCores / capacity),
      runnerIdle: share(rate(before.runnerIdleMs, after.runnerIdleMs)),
      freeMemory: free,
      usedMemory: freeAtStart - free,
      freeProcesses: unused(processes),
    };
  };
}

/** Returns the number of files that this process may have open. */
export function descriptorLimit(read = readOrNothing): number {
  const limit =
    /^Max open files +(\S+)/m.exec(read('/proc/self/limits'))?.[1] ??
    execaSync('/bin/sh', ['-c', 'ulimit -n'], { reject: false }).stdout;
  return Number(limit) || Infinity;
}

/** Limits a value to the range from 0 to 1. An unknown value becomes 0, so that it never starts more scripts. */
function share(value: number): number {
  return Math.min(1, Math.max(0, value || 0));
}

/** Returns how much is left under the tightest limit. If a limit's usage is unknown, nothing is left. */
function unused(limits: readonly Limit[]): number {
  return Math.min(...limits.map((limit) => limit.max - limit.used() || 0));
}

/** Returns the ranges of CPU numbers that this process may run on. A cpuset or `taskset` restricts them. */
function allowedCpus(read: ReadFile): number[][] {
  const list = /^Cpus_allowed_list:\s*(\S+)/m.exec(read('/proc/self/status'))?.[1] ?? '0-Infinity';
  return list.split(',').map((range) => range.split('-').map(Number));
}

/** Returns the total idle time of the allowed CPUs. Time spent waiting for the disk does not count as idle. */
function idleMs(machine: Machine, allowed: readonly number[][]): number {
  // On Linux, os.cpus() is slow, because it also reads each CPU's model and speed.
  const lines = [...machine.read('/proc/stat').matchAll(/^cpu(\d+) \d+ \d+ \d+ (\d+)/gm)];
  if (lines.length === 0) return machine.cpus().reduce((sum, { times }) => sum + times.idle, 0);
  const isAllowed = (cpu: number): boolean => allowed.some(([first = 0, last = first]) => first <= cpu && cpu <= last);
  // Some containers list only their own CPUs, renumbered from 0.
  const own = lines.length <= machine.cores() ? lines : lines.filter(([, cpu]) => isAllowed(Number(cpu)));
  return own.reduce((sum, [, , ticks]) => sum + Number(ticks) * TICK_MS, 0);
}
