/** Tells which processes started before a given moment, without listing the machine's processes at that moment. */
import { openSync, readFileSync, readSync } from 'node:fs';
import { now } from '../../clock.js';
import { succeeds } from '../../errors.js';
import { startTime } from './table.js';

export interface Moment {
  readonly time: number;
  /** The process id that the kernel had most recently given out. */
  readonly lastId: number;
}

/** Start times are coarse, so within this distance of a moment the order of the ids decides. */
const MARGIN_MS = 1000;

const digits = Buffer.alloc(16);
let lastIdFile: number | undefined;
let opened = false;

/** Returns the present moment, or undefined if the system does not tell the last process id. */
export function currentMoment(): Moment | undefined {
  if (!opened) succeeds(() => (lastIdFile = openSync('/proc/sys/kernel/ns_last_pid', 'r')));
  opened = true;
  if (lastIdFile === undefined) return undefined;
  const length = readSync(lastIdFile, digits, 0, digits.length, 0);
  return { time: now(), lastId: Number(digits.toString('latin1', 0, length)) };
}

/**
 * Returns those of `pids` that started before `moment`. The kernel's start times use another clock than `now()`, so
 * they are compared with that of a `known` process.
 */
export function startedBefore(moment: Moment, pids: readonly number[], known: { pid: number; time: number }): number[] {
  const idCount = Number(readFileSync('/proc/sys/kernel/pid_max', 'latin1'));
  const offset = known.time - startTime(known.pid);
  return pids.filter((pid) => isBefore({ pid, time: startTime(pid) + offset }, moment, idCount));
}

/** Returns whether a process started before a moment. Ids are given out in a cycle of `idCount`. */
export function isBefore({ pid, time }: { pid: number; time: number }, moment: Moment, idCount: number): boolean {
  if (Math.abs(time - moment.time) > MARGIN_MS) return time < moment.time;
  return (moment.lastId - pid + idCount) % idCount < idCount / 2;
}
