import { reasonOf } from '../errors.js';
import type { Channel } from './channel.js';
import { describeLeftovers } from './family.js';
import { Foresight } from './foresight.js';
import type { Job, Run, Stop } from './job.js';
import type { Lane } from './launcher.js';
import type { Ledger } from './ledger.js';
import type { Library } from './library.js';
import type { ScriptLint } from './lint.js';
import { OwnTap } from './own-tap.js';
import type { LibraryMessage, Message } from './protocol.js';
import type { ScriptOutput } from './script-output.js';
import { Shell, type Start } from './shell.js';
import { type Summary, sumUp } from './sum-up.js';
import { Tests } from './tests.js';
import { TimeLimit } from './time-limit.js';
import type { Trash } from './trash.js';

export interface SessionContext {
  readonly job: Job;
  readonly run: Run;
  readonly ledger: Ledger;
  readonly lint: ScriptLint;
  readonly library: Library;
  readonly output: ScriptOutput;
  readonly content: Buffer;
  readonly trash: Trash;
}

export interface SessionEnd extends Summary {
  /** False if it was told to stop, so that what it did not reach is no fault of its own. */
  readonly complete: boolean;
  readonly linting: boolean;
  /** Why its library could not be set up. */
  readonly refused?: string | undefined;
}

/** One start of a script's shell: routes what it sends until it has exited. */
export class Session {
  /** Whether the lane is fit for another script. */
  leftClean = false;
  private readonly shell: Shell;
  private readonly channel: Channel;
  private readonly tests: Tests;
  private readonly foresight: Foresight;
  private readonly ownTap: OwnTap;
  private readonly limit: TimeLimit | undefined;
  private stopped: Stop | undefined;
  private refused: string | undefined;
  /** The work behind an answer that is not ready yet. */
  private busy: Promise<void> | undefined;

  constructor(
    private readonly context: SessionContext,
    private readonly lane: Lane,
    start: Start,
  ) {
    const { job, run, ledger, lint, library, output } = context;
    const { settings } = run;
    this.foresight = new Foresight(context);
    this.channel = lane.channel;
    this.channel.listen({
      message: (message) => this.receive(message),
      output: (chunk) => output.fromTest(chunk),
      stdout: (chunk) => this.ownTap.write(chunk),
      stderr: (chunk) => output.fromStderr(chunk),
    });
    this.tests = new Tests({
      path: job.script.path,
      settings,
      timed: job.timeout !== undefined,
      ledger,
      lint,
      output,
      pending: this.channel.output,
    });
    const progress = (): void => (this.stopped ? undefined : this.limit?.restart());
    this.ownTap = new OwnTap(
      { ledger, lint: this.tests.linting ? lint : undefined, output, progress },
      () => library.way !== undefined,
    );
    this.shell = new Shell(job, lane, start, run.hurry);
    this.limit =
      job.timeout === undefined
        ? undefined
        : new TimeLimit(job.timeout, this.shell, (complaint) => this.timeUp(complaint));
    if (start.opening === 'bare') this.announce('passthrough');
    const early = start.opening === 'watch' ? this.foresight.answer(this.tests.firstAnswer()) : undefined;
    if (early) this.tellOfLibrary(early);
  }

  stop(stop: Stop): void {
    // An interruption is pinned on the test that the shell has reached, which may be ahead of us.
    if (stop.fails) this.channel.messages.drain();
    this.stopped ??= stop;
    this.tests.halted = true;
    if (stop.fails) this.tests.blame(stop.why);
    else this.tests.open = undefined;
    this.limit?.cancel();
    this.shell.stop(stop.signal);
  }

  /** A script is over when its shell exits, not when its output closes: a daemon may hold that. */
  async end(): Promise<SessionEnd> {
    const exit = await this.shell.exited;
    this.channel.messages.finish();
    await this.busy;
    this.limit?.cancel();
    const held = this.channel.isHeld();
    // Nothing that a leftover process says or prints from here on is the script's.
    this.channel.listen(undefined);
    this.foresight.drop();
    const leftovers = await this.shell.endLeftovers(held);
    this.leftClean = !held && !this.stopped && !exit.signal;

    const { context, tests, ownTap, stopped, refused } = this;
    if (context.library.restartWith || refused) return { faults: [], complete: false, linting: false, refused };
    if (!context.library.way && !ownTap.reader) this.announce('passthrough');
    const complete = !stopped && !tests.halted;
    const summary = await sumUp({ exit, stopped, tests, ownTap, ...context });
    if (leftovers.length > 0 && complete) context.ledger.warn({ message: describeLeftovers(leftovers) });
    return { complete, linting: tests.linting, ...summary };
  }

  private receive(message: Message): void {
    if (this.foresight.covers(message)) return;
    if (message.kind === 'foreseen') return this.announce((this.context.library.way = 'built-in'));
    if (message.kind === 'source' || message.kind === 'loaded' || message.kind === 'builtin') {
      this.busy = this.answerLibrary(message);
      return;
    }
    if (message.kind === 'test' || message.kind === 'ahead' || message.kind === 'verdict') this.ownTap.showAsText();
    const answer = this.tests.receive(message);
    if (answer === undefined) return;
    const { limit } = this;
    if (!limit || this.stopped) return this.channel.answer(answer);
    this.busy = limit.stepEnds(this.context.run.hurry).then(() => {
      if (message.kind === 'test') limit.testBegins();
      this.channel.answer(answer);
    });
  }

  private async answerLibrary(message: LibraryMessage): Promise<void> {
    const { library } = this.context;
    const before = library.way;
    try {
      const answer = await library.receive(message);
      if (library.way && !before && !library.restartWith) this.announce(library.way, library.path);
      this.tellOfLibrary(!before && library.way === 'built-in' ? this.tests.firstAnswer() + answer : answer);
    } catch (error) {
      this.refused = reasonOf(error);
      this.channel.answer('exit 1');
    }
  }

  private tellOfLibrary(answer: string): void {
    this.channel.answer(answer);
    this.lane.launcher.entrust(this.context.trash.lock);
  }

  private announce(way: string, library?: string): void {
    this.context.output.say(`# ${this.context.job.script.path}: ${way}${library ? ` (${library})` : ''}`);
    if (way === 'passthrough') void this.ownTap.readAsTap();
  }

  private timeUp(complaint: string): boolean {
    if (this.tests.blame(complaint)) return true;
    const inTest = this.ownTap.reader !== undefined || !this.context.library.way;
    this.stopped ??= { signal: 'SIGTERM', why: inTest ? complaint : `${complaint} outside its tests`, fails: true };
    this.tests.halted = true;
    return false;
  }
}
