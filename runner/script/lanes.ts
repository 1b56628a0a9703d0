import { closeSync, openSync, writeSync } from 'node:fs';
import { reasonOf } from '../errors.js';
import { endFamily, type Family } from './process/family.js';
import { Launcher, type Surroundings } from './process/launcher.js';
import { Channel } from './protocol/channel.js';
import type { Aside } from './trash/aside.js';
import { makeTemporary, removeTemporary } from './trash/remove.js';

/** A launcher that is ready, and what its scripts reach the runner by. */
export interface Lane {
  readonly env: Surroundings['env'];
  readonly launcher: Launcher;
  readonly channel: Channel;
  /** The processes of the script that it is running. */
  readonly family: Family;
  /** The file in which to leave a line for orphan.ts. */
  readonly planFile: number;
}

/** A run's launchers: one for each script that is running, used again by the next if that left it clean. */
export class Lanes {
  private readonly id = `${process.pid}-${Math.floor(Math.random() * 2 ** 32)}`;
  /** Each lane is what it will be once it is ready, or why it will not be. */
  private readonly idle: { env: Surroundings['env']; lane: Promise<Lane | string> }[] = [];
  private readonly closing: Promise<unknown>[] = [];
  private started = 0;

  /** Has a launcher ready itself while the caller does other work. */
  prepare(surroundings: Surroundings): void {
    const { env } = surroundings;
    if (this.idle.at(-1)?.env === env) return;
    // One that does not fit makes way, so that their number stays that of the jobs.
    this.retire(this.idle.pop()?.lane);
    this.idle.push({ env, lane: this.open(surroundings).catch(reasonOf) });
  }

  async take(surroundings: Surroundings): Promise<Lane> {
    this.prepare(surroundings);
    const lane = await this.idle.pop()?.lane;
    if (typeof lane !== 'object') throw new Error(lane);
    if (lane.launcher.alive) return lane;
    this.retire(lane);
    return this.take(surroundings);
  }

  giveBack(lane: Lane, clean: boolean): void {
    lane.channel.listen(undefined);
    if (clean) this.idle.push({ env: lane.env, lane: Promise.resolve(lane) });
    else this.retire(lane);
  }

  /** Ends every process of the run that is left, and gives their commands. */
  async close(hurry: AbortSignal): Promise<string[]> {
    for (const { lane } of this.idle.splice(0)) this.retire(lane);
    await Promise.all(this.closing);
    return endFamily({ owner: this.id, spared: [] }, hurry);
  }

  private async open(surroundings: Surroundings): Promise<Lane> {
    const directory = makeTemporary();
    const launcher = new Launcher(surroundings, directory, [this.id, `${this.id}.${++this.started}`]);
    const family = await launcher.ready;
    if (typeof family === 'object')
      return {
        env: surroundings.env,
        launcher,
        family,
        channel: new Channel(directory),
        planFile: openSync(`${directory}/plan`, 'w'),
      };
    await launcher.close();
    removeTemporary(directory);
    throw new Error(family);
  }

  private retire(coming: Lane | Promise<Lane | string> | undefined): void {
    const close = (lane: Lane | string | undefined): Promise<void> | undefined => {
      if (typeof lane !== 'object') return undefined;
      lane.channel.close();
      closeSync(lane.planFile);
      removeTemporary(lane.launcher.directory);
      return lane.launcher.close();
    };
    this.closing.push(Promise.resolve(coming).then(close));
  }
}

/** What is to be done for a lane's script if the runner is killed outright. */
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

export function saveOrphanPlan({ planFile }: Lane, content: OrphanPlan): void {
  writeSync(planFile, `${JSON.stringify(content)}\n`, 0);
}
