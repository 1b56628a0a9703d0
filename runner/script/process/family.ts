/** Finds and ends the processes that a script, or a whole run, has started. */
import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../../clock.js';
import { processesSince, type ProcessInfo } from './table.js';

/** Describes which processes belong to a script or a run. The descendants of a member are members too. */
export interface Family {
  /** A word that members have in their `SHTEST_OWNERS` variable, even after they have left the launcher's session. */
  readonly owner?: string | undefined;
  /** The launcher that started the script. Its children, its process group and its session are members. */
  readonly leader?: number | undefined;
  /** Recognises further members, such as a daemon that has both left the session and cleared its environment. */
  readonly includes?: (process: ProcessInfo) => boolean;
  /** The ids of processes that are never members, such as the launcher's own. */
  readonly spared: readonly number[];
  /** Recognises further processes that are never members. */
  readonly excludes?: (process: ProcessInfo) => boolean;
  /** Rules processes out by their id, which saves reading about them. */
  readonly mayHaveId?: ((pid: number) => boolean) | undefined;
  /** When the run began, if that was before this process started. */
  readonly since?: number;
}

/** When this process started, with a margin because the kernel timestamps processes with a coarse clock. */
const STARTED = Date.now() - now() - 100;

/** Returns the live processes of a family. */
export function membersOf(family: Family): ProcessInfo[] {
  const { owner, leader, includes, spared, excludes, mayHaveId, since = STARTED } = family;
  const wanted = (pid: number): boolean => mayHaveId?.(pid) !== false && !spared.includes(pid);
  const table = processesSince(since, wanted).filter((each) => !excludes?.(each));
  const isMember = (each: ProcessInfo): boolean =>
    (leader !== undefined && [each.parent, each.group, each.session].includes(leader)) ||
    each.owners.some((word) => word === owner) ||
    includes?.(each) === true;
  const members = new Set(table.filter(isMember));
  // A set's iterator also visits what is added meanwhile, so this reaches all descendants.
  for (const { pid } of members) for (const each of table) if (each.parent === pid) members.add(each);
  return [...members];
}

/** Sends a signal, and returns whether the process exists. A negative id names a process group. */
export function send(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

const STEP_MS = 10;
/** How long to wait before the first signal. A daemon that clean-up has just stopped may still be exiting. */
const DYING_MS = 50;
const SIGKILL_AFTER_MS = 1000;
const GIVE_UP_MS = 3000;

/**
 * Ends a family's processes with SIGTERM and then SIGKILL, or with SIGKILL at once if `hurry` is aborted.
 * Returns the command lines of those that it had to signal.
 */
export async function endFamily(family: Family, hurry: AbortSignal): Promise<string[]> {
  const ended = new Map<number, string>();
  const start = now();
  for (let left = membersOf(family); left.length > 0; left = membersOf(family)) {
    const waited = now() - start;
    if (waited > GIVE_UP_MS) break;
    for (const { pid, command } of hurry.aborted || waited >= DYING_MS ? left : []) {
      if (hurry.aborted || waited > SIGKILL_AFTER_MS) send(pid, 'SIGKILL');
      else if (!ended.has(pid)) send(pid, 'SIGTERM');
      if (!ended.has(pid)) ended.set(pid, command);
    }
    await sleep(STEP_MS);
  }
  return [...ended.values()];
}

/** Returns the warning about processes that were left running, given their command lines. */
export function describeLeftovers(commands: readonly string[]): string {
  // A subshell still has the command line that loaded the harness.
  const shown = commands
    .map((command) => (command.includes('$SHTEST_HARNESS') ? 'a subshell of the script' : command.slice(0, 100)))
    .sort();
  const count = commands.length === 1 ? 'a process that was' : `${commands.length} processes that were`;
  return `ended ${count} left running: ${[...new Set(shown)].slice(0, 5).join('; ')}`;
}
