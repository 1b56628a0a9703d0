/** Finds out which processes started before a given moment, without listing the machine's processes at that moment. */
import { openSync, readFileSync, readSync } from 'node:fs';
import { now } from '../../clock.js';
import { startTime } from './table.js';

export interface Moment {
  readonly time: number;
  /** The process id that the kernel had most recently given out. */
  readonly lastId: number;
  /** How many ids the kernel gives out before it starts again from the lowest. */
  readonly idCount: number;
}

/** Start times are coarse, so within this distance of a moment the order of the ids decides. */
const MARGIN_MS = 1000;

const digits = Buffer.alloc(16);
/** The open file with the last id, and the number of ids. Null if the system has no such file. */
let kernel: { readonly file: number; readonly idCount: number } | null | undefined;

/** Returns the present moment, or undefined if the system does not tell the last process id. */
export function currentMoment(): Moment | undefined {
  if (kernel === undefined) kernel = openKernelFiles();
  if (!kernel) return undefined;
  const length = readSync(kernel.file, digits, 0, digits.length, 0);
  return { time: now(), lastId: Number(digits.toString('latin1', 0, length)), idCount: kernel.idCount };
}

function openKernelFiles(): typeof kernel {
  try {
    const idCount = Number(readFileSync('/proc/sys/kernel/pid_max', 'latin1'));
    return { idCount, file: openSync('/proc/sys/kernel/ns_last_pid', 'r') };
  } catch {
    return null;
  }
}

/**
 * Returns those of `pids` that started before `moment`. The kernel's start times use another clock than `now()`, so
 * they are compared with that of a `known` process.
 */
export function startedBefore(moment: Moment, pids: readonly number[], known: { pid: number; time: number }): number[] {
  const offset = known.time - startTime(known.pid);
  return pids.filter((pid) => isBefore({ pid, time: startTime(pid) + offset }, moment));
}

/** Returns a test for whether an id may have been given out since `moment`, or undefined if that was too long ago. */
export function idsSince(moment: Moment | undefined): ((pid: number) => boolean) | undefined {
  if (!moment || now() - moment.time > MARGIN_MS) return undefined;
  return (pid) => !isBefore({ pid, time: moment.time }, moment);
}

/** Returns whether a process started before a moment. */
export function isBefore({ pid, time }: { pid: number; time: number }, moment: Moment): boolean {
  if (Math.abs(time - moment.time) > MARGIN_MS) return time < moment.time;
  return (moment.lastId - pid + moment.idCount) % moment.idCount < moment.idCount / 2;
}
