import { closeSync, openSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { reasonOf } from '../errors.js';
import { endFamily, type Family } from './process/family.js';
import { Launcher, type LaunchOptions } from './process/launcher.js';
import { Channel } from './protocol/channel.js';
import type { Aside } from './trash/aside.js';
import { makeTemporary, removeTemporary } from './trash/remove.js';

/** A launcher that is ready, and what its scripts reach the runner by. */
export interface Worker {
  readonly env: LaunchOptions['env'];
  readonly launcher: Launcher;
  readonly channel: Channel;
  /** The processes of the script that it is running. */
  readonly family: Family;
  /** The file in which to leave a line for orphan.ts. */
  readonly planFile: number;
}

/** A run's launchers: one for each script that is running, used again by the next if that left it clean. */
export class Workers {
  private readonly id = `${process.pid}-${Math.floor(Math.random() * 2 ** 32)}`;
  /** Each worker is what it will be once it is ready, or why it will not be. */
  private readonly idle: { env: LaunchOptions['env']; worker: Promise<Worker | string> }[] = [];
  private readonly closing: Promise<unknown>[] = [];
  private started = 0;

  /** Has a launcher ready itself while the caller does other work. */
  prepare(options: LaunchOptions): void {
    const { env } = options;
    if (this.idle.at(-1)?.env === env) return;
    // One that does not fit makes way, so that their number stays that of the jobs.
    this.retire(this.idle.pop()?.worker);
    this.idle.push({ env, worker: this.open(options).catch(reasonOf) });
  }

  async take(options: LaunchOptions): Promise<Worker> {
    this.prepare(options);
    const worker = await this.idle.pop()?.worker;
    if (typeof worker !== 'object') throw new Error(worker);
    if (worker.launcher.alive) return worker;
    this.retire(worker);
    return this.take(options);
  }

  release(worker: Worker, clean: boolean): void {
    worker.channel.listen(undefined);
    if (clean) this.idle.push({ env: worker.env, worker: Promise.resolve(worker) });
    else this.retire(worker);
  }

  /** Ends every process of the run that is left, and gives their commands. */
  async close(hurry: AbortSignal): Promise<string[]> {
    for (const { worker } of this.idle.splice(0)) this.retire(worker);
    await Promise.all(this.closing);
    return endFamily({ owner: this.id, spared: [] }, hurry);
  }

  /**
   * Starts a worker with its files in /tmp. `$TMPDIR`, `$TMP` and `$TEMP` are only the fallback, because a suite may
   * point them at a scratch directory that its tests empty.
   */
  private async open(options: LaunchOptions): Promise<Worker> {
    return this.openIn('/tmp', options).catch(() => this.openIn(tmpdir(), options));
  }

  private async openIn(parent: string, options: LaunchOptions): Promise<Worker> {
    const directory = makeTemporary(parent);
    const launcher = new Launcher(options, directory, [this.id, `${this.id}.${++this.started}`]);
    const family = await launcher.ready;
    if (typeof family === 'object')
      return {
        env: options.env,
        launcher,
        family,
        channel: new Channel(directory),
        planFile: openSync(`${directory}/plan`, 'w'),
      };
    await launcher.close();
    removeTemporary(directory);
    throw new Error(family);
  }

  private retire(coming: Worker | Promise<Worker | string> | undefined): void {
    const close = (worker: Worker | string | undefined): Promise<void> | undefined => {
      if (typeof worker !== 'object') return undefined;
      worker.channel.close();
      closeSync(worker.planFile);
      removeTemporary(worker.launcher.directory);
      return worker.launcher.close();
    };
    this.closing.push(Promise.resolve(coming).then(close));
  }
}

/** What is to be done for a worker's script if the runner is killed outright. */
export interface OrphanPlan {
  readonly takenOver?: boolean;
  readonly lock?: string | undefined;
  readonly script?: string;
  readonly trash?: string | undefined;
  /** Whether the trash directory is to go, and not to be kept for a look. */
  readonly discard?: boolean;
  readonly aside?: Aside | undefined;
  /** Made by `makeTemporary`. */
  readonly temporaries?: readonly string[];
}

export function saveOrphanPlan({ planFile }: Worker, content: OrphanPlan): void {
  writeSync(planFile, `${JSON.stringify(content)}\n`, 0);
}
