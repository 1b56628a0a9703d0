/** The door by which a client of the engine, such as the audit, gives the shell work to do before each test. */
import type { Inspection } from '../language.js';
import type { Definition } from '../plugin.js';
import type { OrphanPlan } from './workers.js';
import type { Family } from './process/family.js';
import { type Answer, ANSWERS } from './protocol/messages.js';

/** What a client is told of a script, once its first test is ready to run. */
export interface Stage {
  readonly family: Family;
  /** The directory that the tests run in, if it is this run's own. */
  readonly trash: string | undefined;
  readonly inspections: readonly Inspection[];
  /** The functions that only the harness may define; undefined if the whole library is the harness's. */
  readonly takenOver: readonly string[] | undefined;
  /** Aborted when the script is being stopped, or its shell has exited. */
  readonly over: AbortSignal;
  /** Says what else is to be done if the runner is killed outright. */
  addToOrphanPlan(more: OrphanPlan): void;
}

/** A test that is about to run. */
export interface ReadyTest {
  readonly number: number;
  readonly title: string;
  readonly expectation: string;
  readonly body: Buffer;
  readonly definition: Definition | undefined;
  /** Present if lint has failed it already. */
  readonly flaw?: object | undefined;
}

/** Each answer is carried out before the generator goes on. No time limit runs meanwhile. */
export type Work = AsyncGenerator<Answer, void, undefined>;

export interface Prelude {
  before(test: ReadyTest): Work;
  /** The shell has exited. */
  end(): Promise<void>;
}

/** Takes a client through the work for one test after another. */
export class Preludes {
  private readonly over = new AbortController();
  private prelude: Prelude | undefined;
  private work: Work | undefined;

  constructor(private readonly start: (over: AbortSignal) => Prelude) {}

  get working(): boolean {
    return this.work !== undefined;
  }

  /** The answer to `ready`. */
  async next(test: ReadyTest | undefined): Promise<Answer> {
    if (!test || this.over.signal.aborted) return ANSWERS.halt();
    this.prelude ??= this.start(this.over.signal);
    const { done, value } = await (this.work ??= this.prelude.before(test)).next();
    if (done) this.work = undefined;
    return this.over.signal.aborted ? ANSWERS.halt() : (value ?? ANSWERS.goOn());
  }

  stop(): void {
    this.over.abort();
  }

  async end(): Promise<void> {
    this.stop();
    await this.work?.return();
    await this.prelude?.end();
  }
}
