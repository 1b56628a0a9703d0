/** The hook through which a client of the engine, such as the audit, gives the shell commands to run before each test. */
import type { InspectedScript } from '../language.js';
import type { Definition, Location } from '../plugin.js';
import type { Reporter } from '../report/events.js';
import type { OrphanPlan } from './workers.js';
import type { Family } from './process/family.js';
import type { Channel } from './protocol/channel.js';
import { type Answer, ANSWERS, type Message, type Of } from './protocol/messages.js';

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
  /** The files that the script sourced before it had a library, and those of the library. */
  readonly libraryFiles: readonly string[];
  /** Returns the test that has been announced and has no verdict yet. */
  runningTest(): ReadyTest | undefined;
  /** Returns where the command of that test's body is that the shell has reached. */
  runningCommand(): Location | undefined;
  /** Returns whether that test has printed that a command was not found. */
  missesCommand(): boolean;
  /** Aborted when the script is being stopped, or its shell has exited. */
  readonly over: AbortSignal;
  /** Adds to what is cleaned up if the runner is killed with SIGKILL. Each call replaces the previous addition. */
  addToOrphanPlan(more: OrphanPlan): void;
  /** Returns the files that the shell may be in the middle of reading. */
  filesInUse(): readonly string[];
  /** Returns a function that creates the judge for one rerun of the test that is about to run. */
  rerunsOfTest(): (request: RerunRequest) => RerunJudge;
}

export interface RerunRequest {
  /** The channel through which the rerun talks, and the directory that contains it. */
  readonly channel: Channel;
  readonly directory: string;
  /** The script as it is now, and the test's definition in it. */
  readonly inspection: InspectedScript | undefined;
  readonly definition: Definition | undefined;
  /** Receives the rerun's events, without their secrets. */
  readonly emit: Reporter['report'];
}

/** Answers the messages of one rerun, and reports its verdict. */
export interface RerunJudge {
  receive(message: Message, waits: boolean): void;
  output(chunk: Buffer): void;
  /** Fails the test, whatever it does later. */
  fail(why: string): void;
  /** Called when the rerun's shell has exited. */
  end(): void;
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
  /** The lint error that has already failed the test, if there is one. */
  readonly flaw?: object | undefined;
}

/** Yields commands for the script's shell. The shell finishes each command before the generator continues. */
export type ShellSteps<Result = void> = AsyncGenerator<Answer, Result, undefined>;

export interface BeforeTestHook {
  /** Runs before each test that is not skipped. `--timeout` does not apply while it runs. */
  before(test: ReadyTest): ShellSteps;
  /** Runs after the verdict of a test for which `before` has kept a checkpoint. */
  after?(): ShellSteps;
  /** Receives the comparisons that the hook has asked the shell to report. */
  compared?(message: Of<'compared'>): void;
  /** Called after the shell has exited. */
  end(): Promise<void>;
}

/** Creates a script's hook on first use, and passes the hook's commands to the shell one at a time. */
export class HookRunner {
  private readonly over = new AbortController();
  private hook: BeforeTestHook | undefined;
  private steps: ShellSteps | undefined;

  constructor(private readonly create: (over: AbortSignal) => BeforeTestHook) {}

  /** Whether the before-test hook still has commands for the shell to run before the script continues. */
  get working(): boolean {
    return this.steps !== undefined;
  }

  /** Returns the answer to the shell's `ready` message: the hook's next command, or the order to go on. */
  async next(test: ReadyTest | undefined): Promise<Answer> {
    if (this.over.signal.aborted) return ANSWERS.halt();
    this.hook ??= this.create(this.over.signal);
    this.steps ??= test ? this.hook.before(test) : this.hook.after?.();
    if (!this.steps) return ANSWERS.halt();
    const { done, value } = await this.steps.next();
    if (done) this.steps = undefined;
    return this.over.signal.aborted ? ANSWERS.halt() : (value ?? ANSWERS.goOn());
  }

  compared(message: Of<'compared'>): void {
    this.hook?.compared?.(message);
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
