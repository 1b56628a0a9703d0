import { basename, dirname, resolve } from 'node:path';
import { execa } from 'execa';
import type { Channel } from './channel.js';
import { endFamily, type Family, membersOf, send } from './family.js';
import { HARNESS } from './installation.js';
import type { Job, Run } from './job.js';
import type { Opening } from './library.js';
import { OWNERS } from './process-table.js';
import { assignments, quote } from './quote.js';

export interface Exit {
  readonly status: number | undefined;
  readonly signal: string | undefined;
  /** Why it could not be started. */
  readonly error: string | undefined;
}

/** A shell runs its traps only when the command that it waits for has ended. */
const COMMAND_GRACE_MS = 1500;
const CLEAN_UP_GRACE_MS = 10_000;

const FIRST_STEP = { builtin: 'shtest_load_builtin', 'builtin-outside': 'shtest_load_builtin_outside', 'on-demand': 'shtest_load_on_demand', watch: ':' };

let started = 0;

/** The process that runs a script, in a session of its own unless it needs the user's terminal. */
export class Shell {
  readonly exited: Promise<Exit>;
  readonly family: Family;
  private readonly pid: number | undefined;
  private readonly timers: NodeJS.Timeout[] = [];
  private over = false;

  constructor(private readonly job: Job, private readonly run: Run, channel: Channel, opening: Opening, args: readonly string[]) {
    const owner = `${run.id}.${++started}`;
    const [program = '', ...words] = commandFor(job, channel, opening);
    const child = channel.handOver((stdout, stderr) =>
      // @ts-expect-error execa takes any descriptor for stdio, but its types list only the first ten.
      execa(program, [...words, ...args], {
        cwd: dirname(job.script.path),
        env: { ...job.env, [OWNERS]: [process.env[OWNERS], run.id, owner].filter(Boolean).join(' ') },
        extendEnv: false,
        stdio: ['ignore', stdout, stderr],
        detached: !job.attached,
        cleanup: false,
        reject: false,
      }),
    );
    this.pid = child.pid;
    this.family = { owner, leader: child.pid, strangers: run.strangers };
    const kill = (): void => this.signalAll('SIGKILL');
    run.hurry.addEventListener('abort', kill);
    this.exited = child.then(({ exitCode, signal, originalMessage }) => {
      this.over = true;
      this.timers.forEach(clearTimeout);
      run.hurry.removeEventListener('abort', kill);
      return { status: exitCode, signal, error: exitCode === undefined && !signal ? originalMessage : undefined };
    });
  }

  /** Signals the shell alone. */
  signal(signal: NodeJS.Signals): void {
    if (this.pid !== undefined && !this.over) send(this.pid, signal);
  }

  /** Asks the script to end, lets its clean-up run, and kills it if that takes too long. */
  stop(signal: NodeJS.Signals): void {
    if (this.over || this.timers.length > 0) return;
    const commands = membersOf(this.family).filter(({ pid }) => pid !== this.pid);
    this.signalAll(signal);
    for (const { pid, group } of commands) if (group !== this.pid) send(pid, signal);
    const stubborn = new Set(commands.map(({ pid }) => pid));
    this.timers.push(
      setTimeout(() => membersOf(this.family).forEach(({ pid }) => stubborn.has(pid) && send(pid, 'SIGKILL')), COMMAND_GRACE_MS),
      setTimeout(() => this.signalAll('SIGKILL'), CLEAN_UP_GRACE_MS),
    );
  }

  /** Ends what the script left running. Looking is dear, so it looks only on a sign that there is something. */
  async endLeftovers(outputHeld: boolean): Promise<string[]> {
    const suspect = outputHeld || (this.pid !== undefined && send(-this.pid, 0));
    // A daemon with a session of its own, such as gpg-agent, may be serving other scripts too.
    return suspect ? endFamily({ ...this.family, owner: undefined }, this.run.hurry) : [];
  }

  private signalAll(signal: NodeJS.Signals): void {
    if (this.pid !== undefined) send(this.job.attached ? this.pid : -this.pid, signal);
  }
}

function commandFor({ script, interpreter }: Job, channel: Channel, opening: Opening): string[] {
  const name = opening === 'builtin' ? resolve(script.path) : `./${basename(script.path)}`;
  if (opening === 'bare') return [...interpreter.command, name];
  const settings = assignments({ shtest_harness: HARNESS, shtest_channel: channel.path, shtest_script: resolve(script.path) });
  const boot = `${settings}; . "$shtest_harness/boot.sh"; ${FIRST_STEP[opening]}`;
  return [...interpreter.command, '-c', `shtest_boot=${quote(boot)}; eval "$shtest_boot"; \\. "$0"`, name];
}
