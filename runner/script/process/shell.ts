import { constants } from 'node:os';
import { now } from '../../clock.js';
import { succeeds } from '../../errors.js';
import { endFamily, type Family, membersOf, send } from './family.js';
import { currentMoment, idsSince } from './moment.js';
import { WordFile } from './words.js';

export interface Exit {
  readonly status: number;
  /** The name of the signal, if the status is 128 plus a signal's number. */
  readonly signal: string | undefined;
}

/**
 * How long a running command gets to end before it is killed. A shell runs its traps only after that command has ended.
 */
const COMMAND_GRACE_MS = 1500;
const CLEAN_UP_GRACE_MS = 10_000;
/**
 * After a script shorter than this, the search for leftover processes is skipped, because it would dominate the time.
 */
const QUICK_MS = 100;
const SIGNALS = Object.entries(constants.signals);

/** The shell process that runs a script, together with the processes that it starts. */
export class Shell {
  readonly exited: Promise<Exit>;
  private readonly timers: NodeJS.Timeout[] = [];
  private readonly start = now();
  private readonly before = currentMoment();
  private over = false;

  constructor(
    launch: () => Promise<number | undefined>,
    private readonly family: Family,
    private readonly hurry: AbortSignal,
  ) {
    this.exited = launch().then((status = 137) => {
      this.over = true;
      this.timers.forEach(clearTimeout);
      return { status, signal: SIGNALS.find(([, number]) => number === status - 128)?.[0] };
    });
  }

  /** Asks the script to end, lets its clean-up run, and kills it if that takes too long. */
  stop(signal: NodeJS.Signals, channel: string | undefined): void {
    if (this.over || this.timers.length > 0) return;
    const commands = askToStop(this.family, signal, channel);
    const kill = (only?: readonly number[]): void => {
      for (const { pid } of this.over ? [] : membersOf(this.family))
        if (!only || only.includes(pid)) send(pid, 'SIGKILL');
    };
    this.timers.push(setTimeout(kill, COMMAND_GRACE_MS, commands), setTimeout(kill, CLEAN_UP_GRACE_MS));
    if (this.hurry.aborted) kill();
    else this.hurry.addEventListener('abort', () => kill());
  }

  /**
   * Ends the processes that the script left running, and returns their command lines. Any that it misses end with the
   * run.
   */
  async endLeftovers(outputHeld: boolean): Promise<string[]> {
    if (!outputHeld && now() - this.start < QUICK_MS) return [];
    const mayHaveId = outputHeld ? undefined : idsSince(this.before);
    // A daemon with a session of its own, such as gpg-agent, may be serving other scripts too.
    return endFamily({ ...this.family, owner: undefined, mayHaveId }, this.hurry);
  }
}

/**
 * Signals a script and its commands, and returns the commands' process ids. Pass the directory of FIFOs as `channel` if
 * the harness controls the shell: the shell then gets SIGPROF instead of SIGTERM or SIGHUP. See harness/finish.sh.
 */
export function askToStop(family: Family, signal: NodeJS.Signals, channel: string | undefined): number[] {
  const { leader } = family;
  const relayed =
    channel !== undefined &&
    signal !== 'SIGINT' &&
    succeeds(() => {
      const file = new WordFile(`${channel}/stop.sh`);
      file.write([signal.slice('SIG'.length), 128 + constants.signals[signal]]);
      file.close();
    });
  // Signal the launcher in case it has not started the shell yet. Then signal the shell, so that it starts nothing
  // more.
  if (leader) send(leader, signal);
  const [shell] = membersOf(family).filter(({ parent }) => parent === leader);
  if (shell) send(shell.pid, relayed ? 'SIGPROF' : signal);
  const commands = membersOf(family).flatMap(({ pid }) => (pid === shell?.pid ? [] : pid));
  for (const pid of commands) send(pid, signal);
  return commands;
}
