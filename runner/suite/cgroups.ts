/** Reads the limits of this process's control groups (cgroups), which Linux containers use. It supports v1 and v2. */
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** Returns a file's text, or the empty string if it cannot be read. */
export type ReadFile = (file: string) => string;

export interface Limit {
  readonly max: number;
  /** Returns the group's current usage, or NaN if it is unknown. */
  used(): number;
}

const ROOT = '/sys/fs/cgroup';

export function readOrNothing(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

/** Returns the CPU quotas. `max` is a number of cores, and `used` is the total CPU time so far, in milliseconds. */
export function cpuLimits(read: ReadFile): Limit[] {
  return findLimits(
    read,
    'cpu',
    (group) => ({
      max:
        parseInt(read(`${ROOT}/cpu${group}/cpu.cfs_quota_us`)) /
        parseInt(read(`${ROOT}/cpu${group}/cpu.cfs_period_us`)),
      used: () => parseInt(read(`${ROOT}/cpuacct${group}/cpuacct.usage`)) / 1e6,
    }),
    (group) => {
      const [quota = NaN, period = NaN] = read(`${ROOT}${group}/cpu.max`).split(' ').map(Number);
      return { max: quota / period, used: () => field(read(`${ROOT}${group}/cpu.stat`), 'usage_usec') / 1e3 };
    },
  );
}

/** Returns the memory limits, in bytes. The usage leaves out cached files that the kernel can easily drop. */
export function memoryLimits(read: ReadFile): Limit[] {
  const limit = (folder: string, max: string, usage: string, cache: string): Limit => ({
    max: parseInt(read(`${folder}/${max}`)),
    used: () => parseInt(read(`${folder}/${usage}`)) - (field(read(`${folder}/memory.stat`), cache) || 0),
  });
  return findLimits(
    read,
    'memory',
    (group) => limit(`${ROOT}/memory${group}`, 'memory.limit_in_bytes', 'memory.usage_in_bytes', 'total_inactive_file'),
    (group) => ['memory.max', 'memory.high'].map((max) => limit(ROOT + group, max, 'memory.current', 'inactive_file')),
  );
}

/** Returns the limits on the number of processes and threads. */
export function processLimits(read: ReadFile): Limit[] {
  const limit = (folder: string): Limit => ({
    max: parseInt(read(`${folder}/pids.max`)),
    used: () => parseInt(read(`${folder}/pids.current`)),
  });
  return findLimits(
    read,
    'pids',
    (group) => limit(`${ROOT}/pids${group}`),
    (group) => limit(ROOT + group),
  );
}

/** Returns the limits that are set on this process's group and on the groups above it. */
function findLimits(
  read: ReadFile,
  controller: string,
  v1: (group: string) => Limit,
  v2: (group: string) => Limit | Limit[],
): Limit[] {
  const memberships = read('/proc/self/cgroup');
  const v1Group = new RegExp(`^\\d+:(?:[^:]*,)?${controller}(?:,[^:]*)?:(/.*)`, 'm').exec(memberships)?.[1];
  const v2Group = /^0::(\/.*)/m.exec(memberships)?.[1] ?? '/';
  const limits = v1Group ? withParents(v1Group).map(v1) : withParents(v2Group).flatMap(v2);
  // "No limit" is written as `max`, as -1, or as a number near 2^63.
  return limits.filter(({ max }) => max > 0 && max < Number.MAX_SAFE_INTEGER);
}

/** Returns a group's path and those of its parents. The root is the empty string. */
function withParents(group: string): string[] {
  return group === '/' ? [''] : [group, ...withParents(posix.dirname(group))];
}

/** Returns the number from the line `NAME NUMBER`, or NaN if there is none. */
function field(text: string, name: string): number {
  return Number(new RegExp(`^${name} (\\d+)`, 'm').exec(text)?.[1]);
}
