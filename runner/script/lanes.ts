import { endFamily } from './family.js';
import { type Lane, Launcher, type Surroundings } from './launcher.js';
import { processIds } from './process-table.js';

/** A run's launchers: one for each script that is running, used again by the next if that left it clean. */
export class Lanes {
  private readonly id = `${process.pid}-${Math.floor(Math.random() * 2 ** 32)}`;
  private readonly strangers = processIds();
  private readonly idle: Lane[] = [];
  private started = 0;

  async take({ env, attached }: Surroundings): Promise<Lane> {
    const index = this.idle.findIndex(({ launcher }) => launcher.alive && launcher.surroundings.env === env);
    // One that does not fit makes way, so that their number stays that of the jobs.
    const [lane] = this.idle.splice(index, 1);
    if (lane && index >= 0) return lane;
    await lane?.launcher.close();
    const launcher = new Launcher({ env, attached }, [this.id, `${this.id}.${++this.started}`]);
    return launcher.ready(this.strangers).catch(async (error: unknown) => {
      await launcher.close();
      throw error;
    });
  }

  async giveBack(lane: Lane, clean: boolean): Promise<void> {
    lane.channel.listen(undefined);
    if (clean) this.idle.push(lane);
    else await lane.launcher.close();
  }

  /** Ends every process of the run that is left, and gives their commands. */
  async close(hurry: AbortSignal): Promise<string[]> {
    await Promise.all(this.idle.splice(0).map(({ launcher }) => launcher.close()));
    return endFamily({ owner: this.id, strangers: this.strangers, spared: [] }, hurry);
  }
}
