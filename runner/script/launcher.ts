import { mkdtempSync, readdirSync, rmdirSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { reasonOf, succeeds } from '../errors.js';
import { Channel } from './channel.js';
import { type Family, send } from './family.js';
import { HARNESS } from '../installation.js';
import type { Job } from './job.js';
import { hasProc, OWNERS } from './process-table.js';
import { assignments, commandText } from '../quote.js';

/** What a launcher passes on to every script that it starts. */
export type Surroundings = Pick<Job, 'env' | 'attached'>;

/** A launcher that is ready, and what its scripts reach the runner by. */
export interface Lane {
  readonly launcher: Launcher;
  readonly channel: Channel;
  /** The processes of the script that it is running. */
  readonly family: Family;
}

/** The runner's side of harness/launcher.sh, which leads a session of its own unless its script needs the terminal. */
export class Launcher {
  /** The lane, or why there is none. */
  readonly ready: Promise<Lane | string>;
  private readonly directory = makeDirectory();
  private readonly input: NodeJS.WritableStream;
  private readonly pid: number | undefined;
  private readonly gone: Promise<void>;
  private onLine: ((line: string | undefined) => void) | undefined;
  private channel: Channel | undefined;
  private lock = '';
  private alive = true;

  /** `owners` are the words that mark its processes: the run's, and then its own. */
  constructor(
    private readonly surroundings: Surroundings,
    owners: readonly [string, string],
    strangers: ReadonlySet<number>,
  ) {
    const { env, attached } = surroundings;
    const shell = execa('/bin/sh', [join(HARNESS, 'launcher.sh'), this.directory], {
      env: { ...env, [OWNERS]: [env[OWNERS], ...owners].filter(Boolean).join(' ') },
      extendEnv: false,
      stdio: ['pipe', 'pipe', 'ignore', 'pipe'],
      detached: !attached,
      cleanup: false,
      reject: false,
      buffer: false,
    });
    this.input = shell.stdin;
    this.pid = shell.pid;
    shell.stdout.on('data', (line: Buffer) => this.onLine?.(line.toString()));
    // Not execa's promise alone: that also waits for whoever else holds the pipes.
    this.gone = Promise.race([shell, new Promise((done) => shell.once('exit', done))]).then(() => {
      this.alive = false;
      this.onLine?.(undefined);
    });
    this.ready = this.nextLine()
      .then((line = '/bin/sh did not start') => {
        if (!/^\d+\n$/.test(line))
          return `cannot make FIFOs in ${tmpdir()}: ${line.split('\n')[0]}; set TMPDIR to a folder that allows them`;
        this.channel = new Channel(this.directory);
        return {
          launcher: this,
          channel: this.channel,
          family: { owner: owners[1], leader: this.pid, strangers, spared: [this.pid ?? 0, Number(line)] },
        };
      })
      .catch(reasonOf);
  }

  fits(env: Surroundings['env']): boolean {
    return this.alive && this.surroundings.env === env;
  }

  /** Gives the script's exit status, or nothing if the launcher itself was killed. */
  async launch(words: readonly string[]): Promise<number | undefined> {
    const status = this.nextLine();
    this.lock = '';
    this.command(`shtest_launch ${commandText(words)}`);
    return status.then((line) => (line === undefined ? undefined : parseInt(line)));
  }

  /** Names the running script's lock file, for the launcher to remove if the runner cannot. */
  entrust(lock = ''): void {
    if (lock !== this.lock) this.command(assignments({ shtest_lock: lock }));
    this.lock = lock;
  }

  async close(): Promise<void> {
    await this.ready;
    this.command('shtest_retire');
    this.channel?.close();
    succeeds(() => {
      for (const name of readdirSync(this.directory)) unlinkSync(join(this.directory, name));
      rmdirSync(this.directory);
    });
    await this.gone;
    // Without /proc, the sweep at the end of the run cannot find what is left of its process group.
    if (this.pid !== undefined && !hasProc) send(-this.pid, 'SIGKILL');
  }

  private command(line: string): void {
    if (this.alive) this.input.write(`${line.replaceAll('\n', `'"$shtest_nl"'`)}\n`);
  }

  private nextLine(): Promise<string | undefined> {
    return new Promise((done) => (this.alive ? (this.onLine = done) : done(undefined)));
  }
}

function makeDirectory(): string {
  try {
    return mkdtempSync(resolve(tmpdir(), 'shtest-'));
  } catch (error) {
    throw new Error(
      `cannot make a temporary directory in ${tmpdir()}: ${reasonOf(error)}; set TMPDIR to a writable folder`,
      { cause: error },
    );
  }
}
