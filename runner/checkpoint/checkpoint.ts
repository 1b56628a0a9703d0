/**
 * Saves a script's state before a test, and runs bodies from that state any number of times.
 *
 * A body runs in a subshell, which protects the variables, the functions and the working directory. It works on a
 * copy of the trash directory, and the processes that it starts are ended. harness/checkpoint.sh is the shell's side.
 */
import { readFileSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { now } from '../clock.js';
import { reasonOf } from '../errors.js';
import type { HookContext, ShellSteps } from '../script/before-test.js';
import { ANSWERS, type Message } from '../script/protocol/messages.js';
import { messageReader } from '../script/protocol/reader.js';
import { type Aside, bringBack, makeAside, moveAside, originalOf, removeAside } from '../script/trash/aside.js';
import { makeTemporary, removeTree } from '../script/trash/remove.js';
import { CheckpointProcesses } from './processes.js';
import { TrashCopy } from './trash-copy.js';

/** How many bytes are given to the message reader at a time. It is fastest on small pieces. */
const CHUNK_BYTES = 4096;

export interface CheckpointOptions {
  /** Whether this process and its script have a PID namespace of their own. */
  readonly isolated: boolean;
  /** The file that receives a body's output. */
  readonly output: string;
  /** The caller's own temporary directories, which are also removed if the runner is killed. */
  readonly temporaries: readonly string[];
}

export interface Rerun {
  readonly body: Buffer;
  /** Shell code that the subshell evaluates first. */
  readonly setUp: Buffer;
  readonly limitMs: number;
}

export interface RerunResult {
  /**
   * - `blocked`: it tried to `kill` a process that is older than the checkpoint. No signal was sent.
   * - `invalid`: a background process that is older than the checkpoint has ended, so the saved state is gone.
   */
  readonly outcome: 'passed' | 'failed' | 'timed out' | 'blocked' | 'invalid';
  /** What the harness reported, up to the test's verdict. Secrets are included even if they came later. */
  readonly messages: readonly Message[];
  readonly ms: number;
}

/** Thrown if a state cannot be saved or copied. The script can continue. The message is a reason, such as "it is ...". */
export class CheckpointError extends Error {}

/** For each test: call `save`, then `run` as often as needed, then `release`. Call `remove` after the script. */
export class Checkpoint {
  /** The directory of the files through which a subshell reports. */
  readonly directory = makeTemporary();
  private readonly processes: CheckpointProcesses;
  private copied: { readonly aside: Aside; readonly copy: TrashCopy } | undefined;
  private loaded = false;

  constructor(
    private readonly context: HookContext,
    private readonly trash: string,
    private readonly options: CheckpointOptions,
  ) {
    this.processes = new CheckpointProcesses(context.family, trash, options.isolated);
    this.planCleanUp();
    symlinkSync(options.output, `${this.directory}/output`);
    writeFileSync(`${this.directory}/messages`, '');
  }

  /** Whether the script had a daemon or a job running at the last `save`. */
  get hasBackgroundProcess(): boolean {
    return this.processes.background.length > 0;
  }

  /** Returns whether such a process may have taken part in a run since the last `save`. */
  backgroundMayHaveRun(): boolean {
    return this.processes.backgroundMayHaveRun();
  }

  /** The directories that contain the trash directory and its copy. */
  get paths(): readonly string[] {
    return this.copied ? [this.trash, this.copied.aside.holder] : [this.trash];
  }

  /** Saves the current state. The original trash directory is moved aside until `release`. */
  async save(): Promise<void> {
    await this.processes.save();
    if (this.processes.shellHasOpenFile())
      throw new CheckpointError('the shell holds a file of the trash directory open');
    await whileCopying(async () => {
      if (!this.copied) {
        const aside = makeAside(this.trash);
        this.copied = { aside, copy: new TrashCopy(originalOf(aside), this.trash) };
        this.planCleanUp();
      }
      moveAside(this.copied.aside);
      this.copied.copy.scan();
    });
  }

  /** Runs a body, and its clean-up, from the saved state. */
  async *run({ body, setUp, limitMs }: Rerun): ShellSteps<RerunResult> {
    const { processes, directory } = this;
    if (!this.loaded) yield ANSWERS.include('checkpoint.sh');
    this.loaded = true;
    await whileCopying(async () => this.copied?.copy.refresh());
    truncateSync(`${directory}/messages`);
    const protect = `shtest_protect ${processes.older.map(({ pid }) => pid).join(' ')}\n`;

    const start = now();
    let stopped = false;
    const stopWatching = processes.stopNewerWhen(
      () => (stopped = now() - start > limitMs || processes.backgroundEnded()),
    );
    try {
      yield ANSWERS.runFromCheckpoint(directory, Buffer.concat([Buffer.from(protect), setUp]), body);
      const ms = now() - start;
      const messages = this.readMessages();
      if (processes.backgroundEnded()) return { outcome: 'invalid', messages, ms };
      return { outcome: stopped ? 'timed out' : outcomeOf(messages), messages, ms };
    } finally {
      stopWatching();
      await processes.endNewer(this.context.over);
    }
  }

  /** Moves the original trash directory back, so that the script can continue. */
  release(): void {
    if (this.copied) bringBack(this.copied.aside);
  }

  /** Removes the copy and the temporary files. */
  async remove(): Promise<void> {
    await removeTree(this.directory);
    if (this.copied) await removeAside(this.copied.aside);
  }

  private planCleanUp(): void {
    const temporaries = [this.directory, ...this.options.temporaries];
    this.context.addToOrphanPlan({ temporaries, aside: this.copied?.aside });
  }

  private readMessages(): Message[] {
    const messages: Message[] = [];
    const read = messageReader((message) => messages.push(message));
    const all = readFileSync(`${this.directory}/messages`);
    for (let at = 0; at < all.length; at += CHUNK_BYTES) read(all.subarray(at, at + CHUNK_BYTES));
    const end = messages.findIndex(isVerdict);
    return messages.filter(({ kind }, index) => end < 0 || index <= end || kind === 'secret');
  }
}

/** Runs work on the trash directory, and turns its errors into a `CheckpointError`. */
export function whileCopying(work: () => Promise<void>): Promise<void> {
  return work().catch((error: unknown) => {
    throw new CheckpointError(`its trash directory cannot be copied: ${reasonOf(error)}`);
  });
}

function outcomeOf(messages: readonly Message[]): RerunResult['outcome'] {
  if (messages.some((message) => message.kind === 'signal' && message.name === 'kill')) return 'blocked';
  return messages.some(isVerdict) && !messages.some(isFailure) ? 'passed' : 'failed';
}

function isVerdict({ kind }: Message): boolean {
  return kind === 'passed' || kind === 'cleaned' || kind === 'verdict';
}

function isFailure(message: Message): boolean {
  if (message.kind === 'ran' || message.kind === 'cleaned') return message.status !== 0;
  if (message.kind === 'verdict') return message.verdict !== 'pass' || message.cleanup !== 0;
  return ['bug', 'bail', 'unsound', 'signal'].includes(message.kind);
}
