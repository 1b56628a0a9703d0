/** The hook that keeps a checkpoint before a selected test, and makes the script wait after that test. */
import { once } from 'node:events';
import { statSync } from 'node:fs';
import type { InspectedScript } from '../language.js';
import type { BeforeTestHook, HookContext, ReadyTest, ShellSteps } from '../script/before-test.js';
import { ANSWERS } from '../script/protocol/messages.js';
import { realPathOf } from '../text/paths.js';
import { CheckpointError } from './checkpoint.js';
import { KeptCheckpoint } from './kept.js';

/** A script that waits after the real run of a test. */
export interface Waiting {
  readonly test: ReadyTest;
  readonly inspection: InspectedScript | undefined;
  readonly checkpoint: KeptCheckpoint;
}

export interface KeeperOptions {
  /** When the script was read, as `Date.now` gave it. */
  readonly startedAt: number;
  isSelected(test: ReadyTest): boolean;
  /** Called after the verdict of a selected test. Returns whether the script is to wait there. */
  waitsAfter(test: ReadyTest): boolean;
  /** The script continues when the promise resolves. */
  wait(waiting: Waiting): Promise<void>;
  /** Called with the reason why a selected test has no checkpoint. */
  notKept(reason: string): void;
  /** Called with the reason why the script is ended early. */
  halts(reason: string): void;
}

export class Keeper implements BeforeTestHook {
  private checkpoint: KeptCheckpoint | undefined;
  private test: ReadyTest | undefined;
  private readonly over: Promise<unknown>;

  constructor(
    private readonly context: HookContext,
    private readonly options: KeeperOptions,
  ) {
    this.over = once(context.over, 'abort');
  }

  /** Whether a file that the shell is in the middle of has been overwritten, so that it would read the wrong text. */
  get readsChangedFile(): boolean {
    const { context, options, checkpoint } = this;
    const changed = context
      .filesInUse()
      .filter((file) => (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0) > options.startedAt);
    return checkpoint?.mayBeReading(changed.map(realPathOf)) ?? changed.length > 0;
  }

  async *before(test: ReadyTest): ShellSteps {
    const { context, options } = this;
    if (!options.isSelected(test)) return;
    if (!context.trash) return options.notKept('the script has no trash directory of its own');
    this.test = test;
    try {
      yield* (this.checkpoint ??= new KeptCheckpoint(context, context.trash)).save(test);
    } catch (error) {
      if (!(error instanceof CheckpointError)) throw error;
      options.notKept(error.message);
    }
  }

  async *after(): ShellSteps {
    const { context, options, checkpoint, test } = this;
    if (!checkpoint || !test) return;
    if (!checkpoint.isValid) options.notKept('a background process that it needs has ended');
    else if (options.waitsAfter(test)) {
      yield* checkpoint.afterTest();
      if (context.over.aborted) return;
      await Promise.race([options.wait({ test, inspection: context.inspection, checkpoint }), this.over]);
    }
    yield* checkpoint.resume();
    if (!this.readsChangedFile) return;
    options.halts('a file that its shell was reading has been overwritten');
    yield ANSWERS.halt();
  }

  async end(): Promise<void> {
    await this.checkpoint?.remove();
  }
}
