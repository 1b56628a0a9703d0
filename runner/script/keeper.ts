import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { reasonOf } from '../errors.js';
import { FIFOS } from './channel.js';
import { HARNESS } from './installation.js';
import { quote } from './quote.js';

const BATCH = 32;

/** The runner's side of harness/keeper.sh, which makes FIFOs and clears up if the runner is killed. */
export class Keeper {
  readonly directory = makeDirectory();
  /** The running scripts' process groups, and their lock files. */
  private readonly watched = new Map<number, string>();
  private readonly shell = execa('/bin/sh', [join(HARNESS, 'keeper.sh'), this.directory], {
    env: { PATH: `${process.env.PATH ?? ''}:/usr/bin:/bin` },
    extendEnv: false,
    detached: true,
    cleanup: false,
    reject: false,
    buffer: false,
    stderr: 'ignore',
  });
  private readonly waiting: ((complaint: string) => void)[] = [];
  private readonly stock: Promise<string>[] = [];
  private ordered = 0;

  /** `expected` is how many channels the run is likely to need. */
  constructor(private readonly expected: number) {
    this.shell.stdout.setEncoding('utf8').on('data', (text: string) => {
      for (const line of text.replace(/\n$/, '').split('\n')) this.waiting.shift()?.(line);
    });
    void this.shell.then(() => this.waiting.forEach((settle) => settle('the helper process has ended')));
    this.order();
  }

  /** The path of a fresh set of FIFOs. None is used twice, since a daemon may still hold one. */
  channel(): Promise<string> {
    if (this.stock.length === 0 || (this.stock.length < BATCH / 4 && this.ordered < this.expected)) this.order();
    return this.stock.shift() ?? this.channel();
  }

  watch(group: number, lock: string): void {
    this.watched.set(group, lock);
    this.sendWatched();
  }

  forget(group: number): void {
    this.watched.delete(group);
    this.sendWatched();
  }

  async close(): Promise<void> {
    // It may be in the middle of making FIFOs.
    await Promise.allSettled(this.stock);
    this.shell.stdin.end('exit\n');
    rmSync(this.directory, { recursive: true, force: true });
    await this.shell;
  }

  private order(): void {
    const size = Math.min(BATCH, Math.max(1, this.expected - this.ordered));
    const names = Array.from({ length: size }, () => String(this.ordered++));
    const made = new Promise<string>((settle) => {
      if (this.shell.stdin.writable) this.waiting.push(settle);
      else settle('the helper process has ended');
    });
    this.send(`fifos ${names.flatMap((name) => FIFOS.map((fifo) => `${name}.${fifo}`)).join(' ')}`);
    for (const name of names) {
      const path = made.then((complaint) => {
        if (complaint) throw new Error(`cannot make FIFOs in ${tmpdir()}: ${complaint}; set TMPDIR to a folder that allows them`);
        return join(this.directory, name);
      });
      // Only those who take a channel need to hear of it.
      path.catch(() => undefined);
      this.stock.push(path);
    }
  }

  private sendWatched(): void {
    const locks = [...this.watched.values()].map((lock) => quote(lock).replaceAll('\n', `'"$nl"'`));
    this.send(`groups='${[...this.watched.keys()].join(' ')}'; set -- ${locks.join(' ')}`);
  }

  private send(command: string): void {
    if (this.shell.stdin.writable) this.shell.stdin.write(`${command}\n`);
  }
}

function makeDirectory(): string {
  try {
    return mkdtempSync(resolve(tmpdir(), 'shtest-'));
  } catch (error) {
    throw new Error(`cannot make a temporary directory in ${tmpdir()}: ${reasonOf(error)}; set TMPDIR to a writable folder`, { cause: error });
  }
}
