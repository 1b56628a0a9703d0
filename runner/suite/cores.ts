import { availableParallelism } from 'node:os';
import { cpuLimits, readOrNothing } from './cgroups.js';

/** Returns the number of cores that this process can use. Node counts a cpuset, but Node 20 ignores a CPU quota. */
export function usableCores(): number {
  return Math.min(availableParallelism(), ...cpuLimits(readOrNothing).map(({ max }) => Math.ceil(max)));
}
