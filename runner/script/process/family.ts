/** Finds and ends the processes that a script, or a whole run, has started. */
import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../../clock.js';
import { processesSince, type ProcessInfo } from './table.js';

export interface Family {
  /** The word that its members carry in their environment, even those that have left its session. */
  readonly owner?: string | undefined;
  /** The launcher that started the script. */
  readonly leader?: number | undefined;
  /** Members that are known in some other way. */
  readonly strays?: readonly number[];
  /** The launcher's own processes, and any others that are not to count. */
  readonly spared: readonly number[];
  /** When the run began, if that was before this process did. */
  readonly since?: number;
}

/** With room for the coarse clock by which the kernel stamps processes. */
const STARTED = Date.now() - now() - 100;

export function membersOf({ owner, leader, strays, spared, since = STARTED }: Family): ProcessInfo[] {
  const table = processesSince(since).filter(({ pid }) => !spared.includes(pid));
  const members = new Map<number, ProcessInfo>();
  for (let size = -1; size !== members.size;) {
    size = members.size;
    for (const each of table) {
      const led = leader !== undefined && [each.parent, each.group, each.session].includes(leader);
      const known = strays?.includes(each.pid) || each.owners.some((word) => word === owner);
      if (led || known || members.has(each.parent)) members.set(each.pid, each);
    }
  }
  return [...members.values()];
}

/** Says whether there was such a process; a negative id is a process group. */
export function send(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

const STEP_MS = 10;
/** A daemon that clean-up has just told to stop is no leftover. */
const DYING_MS = 50;
const POLITE_MS = 1000;
const GIVE_UP_MS = 3000;

/** Ends what is left of a family, by SIGTERM and then SIGKILL, and gives the commands that it had to end. */
export async function endFamily(family: Family, hurry: AbortSignal): Promise<string[]> {
  const ended = new Map<number, string>();
  const start = now();
  for (let left = membersOf(family); left.length > 0; left = membersOf(family)) {
    const waited = now() - start;
    if (waited > GIVE_UP_MS) break;
    for (const { pid, command } of hurry.aborted || waited >= DYING_MS ? left : []) {
      if (hurry.aborted || waited > POLITE_MS) send(pid, 'SIGKILL');
      else if (!ended.has(pid)) send(pid, 'SIGTERM');
      if (!ended.has(pid)) ended.set(pid, command);
    }
    await sleep(STEP_MS);
  }
  return [...ended.values()];
}

export function describeLeftovers(commands: readonly string[]): string {
  // A subshell still has the command line that loaded the harness.
  const shown = commands
    .map((command) => (command.includes('$SHTEST_HARNESS') ? 'a subshell of the script' : command.slice(0, 100)))
    .sort();
  const count = commands.length === 1 ? 'a process that was' : `${commands.length} processes that were`;
  return `ended ${count} left running: ${[...new Set(shown)].slice(0, 5).join('; ')}`;
}
