/** Lists the machine's processes, from /proc if it exists and otherwise with `ps`. */
import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { execaSync } from 'execa';
import { succeeds } from '../../errors.js';

export interface ProcessInfo {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  readonly session: number;
  readonly command: string;
  /** Whether it is using the processor or the disk, as opposed to sleeping or being stopped. */
  readonly busy: boolean;
  /** The words of its `OWNERS` variable, if its environment can be read. */
  readonly owners: readonly string[];
}

/** The environment variable that names the runs and scripts that a process descends from. It survives `setsid`. */
export const OWNERS = 'SHTEST_OWNERS';

export const hasProc = existsSync('/proc/self/environ');

export function processIds(): number[] {
  return hasProc ? readdirSync('/proc').map(Number).filter(Boolean) : readPs().map(({ pid }) => pid);
}

/**
 * Returns the live processes, without those whose id is not `wanted` and those that certainly started before the time
 * `since`. The time matters because process ids are reused.
 */
export function processesSince(since: number, wanted: (pid: number) => boolean): ProcessInfo[] {
  if (!hasProc) return readPs().filter(({ pid }) => wanted(pid));
  return processIds().flatMap((pid) => {
    if (!wanted(pid)) return [];
    let stamped = 0;
    succeeds(() => (stamped = statSync(`/proc/${pid}`).ctimeMs));
    return (stamped > since && readProc(pid)) || [];
  });
}

/** Reads one process from /proc. Returns undefined if it has ended, even if it is still a zombie. */
export function readProc(pid: number): ProcessInfo | undefined {
  const [state = 'Z', parent, group, session] = statFields(pid);
  if (state === 'Z' || state === 'X') return undefined;
  const owners = procFile(pid, 'environ')
    .split('\0')
    .find((entry) => entry.startsWith(`${OWNERS}=`));
  return {
    pid,
    parent: Number(parent),
    group: Number(group),
    session: Number(session),
    command: procFile(pid, 'cmdline').replaceAll('\0', ' ').trim(),
    busy: isBusy(state),
    owners: owners?.slice(OWNERS.length + 1).split(' ') ?? [],
  };
}

/** Returns when a process started, in milliseconds since the machine did. NaN if it has ended, or without /proc. */
export function startTime(pid: number): number {
  const [START_FIELD, MS_PER_TICK] = [19, 10];
  return Number(statFields(pid)[START_FIELD]) * MS_PER_TICK;
}

/** Returns the fields of /proc/PID/stat that follow the program's name. */
function statFields(pid: number): string[] {
  return /\) (.*)/.exec(procFile(pid, 'stat').replace(/\(.*\)/s, '()'))?.[1]?.split(' ') ?? [];
}

function isBusy(state: string): boolean {
  return state.startsWith('R') || state.startsWith('D');
}

/** Returns the paths of the files that a process has open, or only of those that it can write. Empty without /proc. */
export function openFiles(pid: number, onlyWritable = false): string[] {
  let descriptors: string[] = [];
  succeeds(() => (descriptors = readdirSync(`/proc/${pid}/fd`)));
  // The mode of a descriptor's link shows how the file was opened.
  const isWritable = (descriptor: string): boolean =>
    ((lstatSync(`/proc/${pid}/fd/${descriptor}`, { throwIfNoEntry: false })?.mode ?? 0) & 0o200) !== 0;
  return (onlyWritable ? descriptors.filter(isWritable) : descriptors).map((descriptor) =>
    procLink(pid, `fd/${descriptor}`),
  );
}

/** Returns the working directory of a process. Empty without /proc. */
export function directoryOf(pid: number): string {
  return procLink(pid, 'cwd');
}

function procLink(pid: number, name: string): string {
  let target = '';
  succeeds(() => (target = readlinkSync(`/proc/${pid}/${name}`)));
  return target;
}

/** Returns how often the threads of a process have left the CPU, or undefined if that is not known. */
export function contextSwitchesOf(pid: number): number | undefined {
  let threads: string[] = [];
  succeeds(() => (threads = readdirSync(`/proc/${pid}/task`)));
  const counts = threads.flatMap(
    (thread) => procFile(pid, `task/${thread}/status`).match(/(?<=ctxt_switches:\s)\d+/g) ?? [],
  );
  return counts.length > 0 ? counts.reduce((sum, count) => sum + Number(count), 0) : undefined;
}

function procFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    // The process has just ended, or belongs to another user.
    return '';
  }
}

/** Lists all live processes with `ps`, which shows neither sessions nor environments. */
export function readPs(): ProcessInfo[] {
  const columns = ['pid', 'ppid', 'pgid', 'stat', 'args'].flatMap((name) => ['-o', `${name}=`]);
  const { stdout = '' } = execaSync('ps', ['-A', ...columns], { reject: false });
  return stdout.split('\n').flatMap((line) => {
    const [, pid, parent, group, state = 'Z', command = ''] =
      /^\s*(\d+)\s+(\d+)\s+(\d+)\s+(\S+)\s*(.*)/.exec(line) ?? [];
    if (state.startsWith('Z')) return [];
    return {
      pid: Number(pid),
      parent: Number(parent),
      group: Number(group),
      session: Number(group),
      command,
      busy: isBusy(state),
      owners: [],
    };
  });
}
