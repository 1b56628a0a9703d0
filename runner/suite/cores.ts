import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

/** Returns the number of cores that this process can use, taking a container's CPU quota into account. */
export function usableCores(): number {
  return Math.max(1, Math.min(availableParallelism(), Math.ceil(cpuQuota(readOrNothing))));
}

/** Returns the cgroup's CPU quota in cores. Older versions of Node 20 ignore it. */
export function cpuQuota(read: (file: string) => string): number {
  const v1 = '/sys/fs/cgroup/cpu/cpu.cfs_';
  const limits = [`${read(`${v1}quota_us`)} ${read(`${v1}period_us`)}`];
  for (let group = /^0::(\/.*)/m.exec(read('/proc/self/cgroup'))?.[1] ?? '/'; ; group = posix.dirname(group)) {
    limits.push(read(posix.join('/sys/fs/cgroup', group, 'cpu.max')));
    if (group === '/') break;
  }
  const cores = limits
    .map((limit) => limit.trim().split(/\s+/).map(Number))
    .map(([quota = 0, period = 0]) => quota / period);
  return Math.min(...cores.filter((each) => each > 0));
}

function readOrNothing(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}
