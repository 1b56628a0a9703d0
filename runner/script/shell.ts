import { constants } from 'node:os';
import { basename, dirname, resolve } from 'node:path';
import { now } from '../clock.js';
import { endFamily, type Family, membersOf, send } from './family.js';
import type { Job } from './job.js';
import type { Lane } from './launcher.js';
import type { Opening } from './opening.js';

export interface Exit {
  readonly status: number;
  /** The signal that this status stands for. */
  readonly signal: string | undefined;
}

/** How a script is to be started. */
export interface Start {
  readonly opening: Opening;
  readonly args: readonly string[];
}

/** A shell runs its traps only when the command that it waits for has ended. */
const COMMAND_GRACE_MS = 1500;
const CLEAN_UP_GRACE_MS = 10_000;
/** Looking for leftovers would be a large part of a script that is quicker than this. */
const QUICK_MS = 100;

/** The process that runs a script, and those that it starts. */
export class Shell {
  readonly exited: Promise<Exit>;
  readonly family: Family;
  private readonly timers: NodeJS.Timeout[] = [];
  private readonly start = now();
  private over = false;

  constructor(
    job: Job,
    { launcher, family }: Lane,
    { opening, args }: Start,
    private readonly hurry: AbortSignal,
  ) {
    const path = resolve(job.script.path);
    const name = opening === 'builtin' ? path : `./${basename(path)}`;
    const harness = opening === 'bare' ? [] : ['-c', '. "$SHTEST_HARNESS/boot.sh"; \\. "$0"'];
    this.family = family;
    this.exited = launcher
      .launch([dirname(path), path, opening, ...job.interpreter.command, ...harness, name, ...args])
      .then((status = 137) => {
        this.over = true;
        this.timers.forEach(clearTimeout);
        return {
          status,
          signal:
            status > 128
              ? Object.entries(constants.signals).find(([, number]) => number === status - 128)?.[0]
              : undefined,
        };
      });
  }

  /** Signals the shell alone. */
  signal(signal: NodeJS.Signals): void {
    for (const { pid, parent } of membersOf(this.family)) if (parent === this.family.leader) send(pid, signal);
  }

  /** Asks the script to end, lets its clean-up run, and kills it if that takes too long. */
  stop(signal: NodeJS.Signals): void {
    if (this.over || this.timers.length > 0) return;
    const { leader } = this.family;
    const members = membersOf(this.family);
    const asGroup = leader !== undefined && send(-leader, signal);
    for (const { pid, group } of members) if (!asGroup || group !== leader) send(pid, signal);

    const commands = members.filter(({ parent }) => parent !== leader).map(({ pid }) => pid);
    const kill = (doomed: (pid: number) => boolean): void =>
      membersOf(this.family).forEach(({ pid }) => doomed(pid) && send(pid, 'SIGKILL'));
    const killAll = (): void => void (this.over || kill(() => true));
    this.timers.push(
      setTimeout(() => kill((pid) => commands.includes(pid)), COMMAND_GRACE_MS),
      setTimeout(killAll, CLEAN_UP_GRACE_MS),
    );
    if (this.hurry.aborted) killAll();
    else this.hurry.addEventListener('abort', killAll);
  }

  /** Ends what the script left running. What this misses is ended with the run. */
  async endLeftovers(outputHeld: boolean): Promise<string[]> {
    if (!outputHeld && now() - this.start < QUICK_MS) return [];
    // A daemon with a session of its own, such as gpg-agent, may be serving other scripts too.
    return endFamily({ ...this.family, owner: undefined }, this.hurry);
  }
}
