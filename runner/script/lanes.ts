import { endFamily } from './family.js';
import { type Lane, Launcher, type Surroundings } from './launcher.js';
import { processIds } from './process-table.js';

/** A run's launchers: one for each script that is running, used again by the next if that left it clean. */
export class Lanes {
  private readonly id = `${process.pid}-${Math.floor(Math.random() * 2 ** 32)}`;
  private readonly strangers = processIds();
  private readonly idle: Launcher[] = [];
  private readonly closing: Promise<void>[] = [];
  private started = 0;

  /** Has a launcher ready itself while the caller does other work. */
  prepare({ env, attached }: Surroundings): void {
    if (this.idle.some((launcher) => launcher.fits(env))) return;
    // One that does not fit makes way, so that their number stays that of the jobs.
    const unfit = this.idle.shift();
    if (unfit) this.closing.push(unfit.close());
    this.idle.push(new Launcher({ env, attached }, [this.id, `${this.id}.${++this.started}`], this.strangers));
  }

  async take(surroundings: Surroundings): Promise<Lane> {
    this.prepare(surroundings);
    const [launcher] = this.idle.splice(
      this.idle.findIndex((each) => each.fits(surroundings.env)),
      1,
    );
    const lane = await launcher?.ready;
    if (typeof lane === 'object') return lane;
    await launcher?.close();
    throw new Error(lane);
  }

  giveBack({ launcher, channel }: Lane, clean: boolean): void {
    channel.listen(undefined);
    if (clean) this.idle.push(launcher);
    else this.closing.push(launcher.close());
  }

  /** Ends every process of the run that is left, and gives their commands. */
  async close(hurry: AbortSignal): Promise<string[]> {
    await Promise.all([...this.closing, ...this.idle.splice(0).map((launcher) => launcher.close())]);
    return endFamily({ owner: this.id, strangers: this.strangers, spared: [] }, hurry);
  }
}
