import { closeSync, openSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { reasonOf, succeeds } from '../errors.js';
import { endFamily, type Family } from './process/family.js';
import { Launcher, type LaunchOptions, newRunId } from './process/launcher.js';
import { Channel } from './protocol/channel.js';
import type { Aside } from './trash/aside.js';
import type { Displaced } from './trash/displace.js';
import { makeTemporary, removeTemporary } from './trash/remove.js';

/** A running launcher with its FIFOs. A worker runs one script at a time. */
export interface Worker {
  readonly env: LaunchOptions['env'];
  readonly launcher: Launcher;
  readonly channel: Channel;
  /** The processes of the script that the worker is running. */
  readonly family: Family;
  /** The descriptor of the file that holds the `OrphanPlan`. */
  readonly planFile: number;
}

/** The pool of workers. There is one for each running script, and it is reused if the script left nothing behind. */
export class Workers {
  private readonly id = newRunId();
  /** The idle workers. Each promise resolves to the worker, or to the reason why it could not start. */
  private readonly idle: { env: LaunchOptions['env']; worker: Promise<Worker | string> }[] = [];
  private readonly closing: Promise<unknown>[] = [];
  private started = 0;

  /** Starts a worker in the background, unless an idle one has the same environment. */
  prepare(options: LaunchOptions): void {
    const { env } = options;
    if (this.idle.at(-1)?.env === env) return;
    // Replace an idle worker with another environment, so that there are never more workers than jobs.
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
    // The plan's paths may soon belong to the user again, or to another run.
    succeeds(() => saveOrphanPlan(worker, {}));
    if (clean) this.idle.push({ env: worker.env, worker: Promise.resolve(worker) });
    else this.retire(worker);
  }

  /** Closes all workers, ends the run's remaining processes, and returns their command lines. */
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

/** What orphan.ts has to clean up for a worker's script if the runner is killed with SIGKILL. */
export interface OrphanPlan {
  readonly takenOver?: boolean;
  readonly lock?: string | undefined;
  readonly script?: string;
  readonly trash?: string | undefined;
  readonly displaced?: readonly Displaced[];
  /** Whether to remove the trash directory instead of keeping it for inspection. */
  readonly discard?: boolean;
  readonly aside?: Aside | undefined;
  /** Directories from `makeTemporary` to remove. */
  readonly temporaries?: readonly string[];
}

export function saveOrphanPlan({ planFile }: Worker, content: OrphanPlan): void {
  writeSync(planFile, `${JSON.stringify(content)}\n`, 0);
}
