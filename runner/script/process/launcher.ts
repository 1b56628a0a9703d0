import { join } from 'node:path';
import { Duplex } from 'node:stream';
import { execa } from 'execa';
import { DIST, HARNESS } from '../../installation.js';
import { type Environment, splitEnvironment } from './environment.js';
import { type Family, send } from './family.js';
import { hasProc, OWNERS, processesSince } from './table.js';
import { type Word, WordFile } from './words.js';
import { workingDirectory } from '../../text/paths.js';

/** The settings that a launcher applies to every script that it starts. */
export interface LaunchOptions {
  readonly env: Environment;
  /**
   * Whether scripts share the user's standard input and terminal, for `test_pause`, debuggers and interactive tests.
   */
  readonly attached: boolean;
}

/** How to start one script. */
export interface Launch {
  /** The script's working directory, or the empty string for the runner's. */
  readonly cwd: string;
  /** The script's absolute path. */
  readonly script: string;
  readonly startupMode: string;
  readonly command: readonly string[];
  /** If set, bash loads the harness through `BASH_ENV`, and then evaluates this code. */
  readonly bashStartup?: string;
  /** If set, the shell starts in this directory, which holds a copy of the script that loads the harness itself. */
  readonly copyDirectory?: string;
}

const ORPHAN = 'orphan.cjs';

/** Returns a new id for a run of this process. */
export function newRunId(): string {
  return `${process.pid}-${Math.floor(Math.random() * 2 ** 32)}`;
}

/** Returns whether a launcher of the killed runner with this process id has not finished its clean-up yet. */
export function isCleaningUpAfter(runner: number): boolean {
  return processesSince(0, () => true).some(({ command }) => command.includes(`/${ORPHAN} ${runner}-`));
}

/** Controls one harness/launcher.sh process. That process has its own session unless its script needs the terminal. */
export class Launcher {
  /**
   * Resolves when the launcher is ready, to a description of its scripts' processes, or to the reason why it failed.
   */
  readonly ready: Promise<Family | string>;
  alive = true;
  private readonly next: WordFile;
  private readonly wake: Duplex | undefined;
  private readonly specialVariables: readonly Word[];
  private readonly gone: Promise<unknown>;
  private onLine: ((line: string | undefined) => void) | undefined;

  /** `owners` are the ids that mark its processes: the run's id, then the launcher's. */
  constructor(
    { env, attached }: LaunchOptions,
    readonly directory: string,
    owners: readonly [string, string],
  ) {
    const { plain, special } = splitEnvironment(env);
    this.specialVariables = special.length > 0 ? ['/usr/bin/env', '--', ...special] : [];
    this.next = new WordFile(`${directory}/launch.sh`);
    const orphan = [process.execPath, join(DIST, ORPHAN), owners[1]];
    const shell = execa('/bin/sh', ['-c', 'exec 2>&1; . "$0"', join(HARNESS, 'launcher.sh'), directory, ...orphan], {
      env: { ...plain, [OWNERS]: [env[OWNERS], ...owners].filter(Boolean).join(' ') },
      extendEnv: false,
      cwd: workingDirectory(),
      stdio: [attached ? 'inherit' : 'ignore', 'pipe', 'ignore', 'pipe', 'pipe'],
      detached: !attached,
      cleanup: false,
      reject: false,
      buffer: false,
    });
    const { pid, stdio, stdout } = shell;
    this.wake = stdio[4] instanceof Duplex ? stdio[4] : undefined;
    stdout.on('data', (line: Buffer) => this.onLine?.(line.toString()));
    const ended = (): void => {
      this.alive = false;
      this.onLine?.(undefined);
    };
    stdout.once('end', ended);
    // execa's promise also waits for any other process that holds the pipes open, so listen for the exit too.
    this.gone = Promise.race([shell.then(ended), new Promise((done) => shell.once('exit', done))]);
    this.ready = this.nextLine().then(async (line) => {
      if (pid && /^\d+\n$/.test(line ?? '')) return { owner: owners[1], leader: pid, spared: [pid, Number(line)] };
      const said = line?.split('\n')[0] ?? (await shell).originalMessage ?? 'it exited without printing anything';
      if (!said.startsWith('mkfifo:')) return `cannot start the launcher with /bin/sh: ${said}`;
      return `cannot make FIFOs in ${directory}: ${said}; set TMPDIR to a folder that allows them`;
    });
  }

  /** Runs a script and returns its exit status, or undefined if the launcher itself was killed. */
  async launch({
    cwd,
    script,
    startupMode,
    bashStartup = '',
    copyDirectory = '',
    command,
  }: Launch): Promise<number | undefined> {
    const status = this.nextLine();
    this.next.write([cwd, script, startupMode, bashStartup, copyDirectory, ...this.specialVariables, ...command]);
    if (this.alive) this.wake?.write('\n');
    return status.then((line) => (line === undefined ? undefined : parseInt(line)));
  }

  async close(): Promise<void> {
    const family = await this.ready;
    const [leader, watcher] = typeof family === 'string' ? [] : family.spared;
    if (watcher) send(watcher, 'SIGKILL');
    this.wake?.end();
    this.next.close();
    await this.gone;
    // Without /proc, the search for leftover processes at the end of the run cannot find this process group.
    if (leader && !hasProc) send(-leader, 'SIGKILL');
  }

  private nextLine(): Promise<string | undefined> {
    return new Promise((done) => (this.alive ? (this.onLine = done) : done(undefined)));
  }
}
