/** The hook through which a client of the engine, such as the audit, gives the shell commands to run before each test. */
import type { InspectedScript } from '../language.js';
import type { Definition } from '../plugin.js';
import type { OrphanPlan } from './workers.js';
import type { Family } from './process/family.js';
import { type Answer, ANSWERS } from './protocol/messages.js';

/** What a hook knows about its script. The hook is created when the first test is ready to run. */
export interface HookContext {
  readonly family: Family;
  /** The directory of the FIFOs and files through which the shell talks to the runner. */
  readonly workerDirectory: string;
  /** The directory that the tests run in. Undefined if this run did not create it. */
  readonly trash: string | undefined;
  readonly inspection: InspectedScript | undefined;
  /** The functions that the harness has replaced in an adopted library. Undefined with the built-in library. */
  readonly takenOver: readonly string[] | undefined;
  /** Aborted when the script is being stopped, or its shell has exited. */
  readonly over: AbortSignal;
  /** Adds to what is cleaned up if the runner is killed with SIGKILL. Each call replaces the previous addition. */
  addToOrphanPlan(more: OrphanPlan): void;
}

/** A test that is about to run. */
export interface ReadyTest {
  readonly number: number;
  readonly title: string;
  readonly expectation: string;
  readonly body: Buffer;
  readonly definition: Definition | undefined;
  /** Whether it runs only because it comes before a test that `FILE:LINE` selects. */
  readonly setUp?: boolean;
  /** Present if lint has already failed the test. */
  readonly flaw?: object | undefined;
}

/** Yields commands for the script's shell. The shell finishes each command before the generator continues. */
export type ShellSteps<Result = void> = AsyncGenerator<Answer, Result, undefined>;

export interface BeforeTestHook {
  /** Runs before each test that is not skipped. `--timeout` does not apply while it runs. */
  before(test: ReadyTest): ShellSteps;
  /** Called after the shell has exited. */
  end(): Promise<void>;
}

/** Creates a script's hook on first use, and passes the hook's commands to the shell one at a time. */
export class HookRunner {
  private readonly over = new AbortController();
  private hook: BeforeTestHook | undefined;
  private steps: ShellSteps | undefined;

  constructor(private readonly create: (over: AbortSignal) => BeforeTestHook) {}

  /** Whether the hook has more to do before the current test. */
  get working(): boolean {
    return this.steps !== undefined;
  }

  /** Returns the answer to the shell's `ready` message: the hook's next command, or the order to run the test. */
  async next(test: ReadyTest | undefined): Promise<Answer> {
    if (!test || this.over.signal.aborted) return ANSWERS.halt();
    this.hook ??= this.create(this.over.signal);
    const { done, value } = await (this.steps ??= this.hook.before(test)).next();
    if (done) this.steps = undefined;
    return this.over.signal.aborted ? ANSWERS.halt() : (value ?? ANSWERS.goOn());
  }

  stop(): void {
    this.over.abort();
  }

  async end(): Promise<void> {
    this.stop();
    await this.steps?.return();
    await this.hook?.end();
  }
}
