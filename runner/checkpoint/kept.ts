/**
 * A checkpoint that is kept after the test's real run, so that the test can run again with a new body.
 *
 * Before the real run, the trash directory is copied and the shell forks. The fork, called the **server**, runs each
 * rerun in a subshell, while the script's own shell waits. harness/checkpoint.sh is the shell's side.
 */
import { dirname } from 'node:path';
import { execa } from 'execa';
import { now } from '../clock.js';
import type { HookContext, ReadyTest, RerunJudge, RerunRequest, ShellSteps } from '../script/before-test.js';
import { WordFile } from '../script/process/words.js';
import { Channel } from '../script/protocol/channel.js';
import { Fifo } from '../script/protocol/fifo.js';
import { ANSWERS } from '../script/protocol/messages.js';
import { makeTemporary, removeTree } from '../script/trash/remove.js';
import { workingDirectory } from '../text/paths.js';
import { CheckpointError, whileCopying } from './checkpoint.js';
import { CheckpointProcesses } from './processes.js';
import { TrashCopy } from './trash-copy.js';

const FIFOS = ['messages', 'answers', 'output', 'stdout', 'stderr', 'requests'];
const POLL_MS = 100;

export interface KeptRerun extends Pick<RerunRequest, 'inspection' | 'definition' | 'emit'> {
  readonly body: Buffer;
  /** The time limit in seconds. */
  readonly timeout: number | undefined;
  /** Stops the test. It fails with the abort reason as its message. */
  readonly cancel: AbortSignal;
}

/** The runner's ends of the FIFOs and files through which it talks to the server. */
interface Connection {
  readonly channel: Channel;
  readonly requests: Fifo;
  readonly request: WordFile;
}

/**
 * Call `save` before the test and `afterTest` after it, then `rerun` as often as needed, and `resume` to let the script
 * continue. `save` may then be called for a later test. Call `remove` after the script.
 */
export class KeptCheckpoint {
  private readonly directory: string;
  private readonly processes: CheckpointProcesses;
  private readonly snapshot: TrashCopy;
  private connection: Connection | undefined;
  private saved: { readonly restore: TrashCopy; readonly judge: ReturnType<HookContext['rerunsOfTest']> } | undefined;
  /** The copy of the files that the real run left. It is made while the user reads the report. */
  private realRun: Promise<TrashCopy> | undefined;
  /** Restores those files. Undefined until a rerun replaces them. */
  private restoreRealRun: TrashCopy | undefined;
  /** The server's process id. */
  private server: number | undefined;

  constructor(
    private readonly context: HookContext,
    private readonly trash: string,
  ) {
    this.directory = makeTemporary(dirname(context.workerDirectory));
    context.addToOrphanPlan({ temporaries: [this.directory] });
    this.processes = new CheckpointProcesses(context.family, trash, false);
    this.snapshot = new TrashCopy(trash, `${this.directory}/snapshot`);
  }

  /** Whether the state can still be restored. It cannot once the server, a daemon or a background job has ended. */
  get isValid(): boolean {
    return this.saved !== undefined && !this.context.over.aborted && !this.processes.backgroundEnded();
  }

  /** Saves the state before a test. Throws a `CheckpointError` if that is not possible. */
  async *save({ expectation }: ReadyTest): ShellSteps {
    const { context, processes, snapshot } = this;
    if (expectation === 'custom') throw new CheckpointError("it is run by the suite's own code");
    if (!this.connection) yield ANSWERS.include('checkpoint.sh');
    const connection = (this.connection ??= await this.connect());
    await this.discard();
    await processes.save();
    // A file that is only being read does no harm, as in `while read ...; do test_expect_success ...; done <cases`.
    if (processes.shellHasOpenFile(true))
      throw new CheckpointError('the shell is writing to a file in the trash directory');
    const restore = await takeSnapshot(snapshot);
    let hasContinued = false;
    const started = untilReady(connection.channel, undefined, () => hasContinued || context.over.aborted).then(
      () => (this.server = processes.detachSubshell()),
    );
    yield ANSWERS.keepCheckpoint(this.directory, expectation);
    hasContinued = true;
    if ((await started) === undefined) throw new CheckpointError('the shell could not fork');
    this.saved = { restore, judge: context.rerunsOfTest() };
  }

  /** Runs the `test_atexit` handlers that the real run has registered, and ends the processes that it has started. */
  async *afterTest(): ShellSteps {
    yield ANSWERS.runNewExitHandlers();
    await this.processes.endNewer(this.context.over);
    this.realRun = takeSnapshot(new TrashCopy(this.trash, `${this.directory}/real-run`));
    // A failure matters only to a rerun.
    this.realRun.catch(() => undefined);
  }

  /** Restores the trash directory, and runs a body. Throws a `CheckpointError` if the files cannot be restored. */
  async rerun({ body, timeout, cancel, ...request }: KeptRerun): Promise<void> {
    const { context, processes, directory, connection, saved } = this;
    if (!connection || !saved) throw new CheckpointError('its script has continued');
    this.restoreRealRun = await this.realRun;
    await whileCopying(() => saved.restore.refresh());
    const { channel } = connection;
    const judge = saved.judge({ ...request, channel, directory });
    const deadline = now() + 1000 * (timeout ?? Infinity);
    const stopWatching = processes.stopNewerWhen(() => {
      const isLate = now() > deadline;
      if (isLate || cancel.aborted) judge.fail(isLate ? `timed out after ${timeout} s` : String(cancel.reason));
      return isLate || cancel.aborted;
    });
    try {
      const ended = untilReady(channel, judge, () => context.over.aborted || !processes.isAlive(this.server));
      connection.request.write([body]);
      connection.requests.write('\n');
      await ended;
      judge.end();
    } finally {
      stopWatching();
      channel.listen(undefined);
      await processes.endNewer(context.over);
    }
  }

  /**
   * Ends the server, and prepares the script's shell to continue. The script gets back the files of the real run,
   * because its clean-up may need them, such as a backup of a file that the test has replaced.
   */
  async *resume(): ShellSteps {
    const { restoreRealRun } = this;
    this.restoreRealRun = undefined;
    await this.discard();
    if (restoreRealRun) await whileCopying(() => restoreRealRun.refresh());
    yield ANSWERS.resumeAfterReruns();
  }

  /** Returns whether the script's shell has one of these files open. Without /proc, it assumes so. */
  mayBeReading(files: readonly string[]): boolean {
    return this.processes.shellMayHaveOpen(files);
  }

  /** Ends the server, and removes the snapshot and the temporary files. */
  async remove(): Promise<void> {
    await this.discard();
    if (this.connection) for (const each of Object.values(this.connection)) each.close();
    await removeTree(this.directory);
  }

  private async discard(): Promise<void> {
    this.saved = undefined;
    await this.realRun?.catch(() => undefined);
    this.realRun = undefined;
    await this.processes.kill(this.server);
    this.server = undefined;
  }

  private async connect(): Promise<Connection> {
    const { directory } = this;
    const paths = FIFOS.map((name) => `${directory}/${name}`);
    await execa('mkfifo', paths, { cwd: workingDirectory(), env: { PATH: `${process.env.PATH}:/usr/bin:/bin` } });
    return {
      channel: new Channel(directory),
      requests: new Fifo(`${directory}/requests`),
      request: new WordFile(`${directory}/request.sh`),
    };
  }
}

/** Brings a copy up to date, and returns the object that restores the original from it. */
async function takeSnapshot(copy: TrashCopy): Promise<TrashCopy> {
  await whileCopying(async () => {
    copy.scan();
    await copy.waitUntilSettled();
    await copy.refresh();
  });
  return copy.reversed();
}

/**
 * Passes the channel's messages and output to `judge` until the server says that it is ready for a request, or until
 * `givesUp` returns true.
 */
function untilReady(channel: Channel, judge: RerunJudge | undefined, givesUp: () => boolean): Promise<void> {
  return new Promise((resolve) => {
    const poll = setInterval(() => givesUp() && finish(), POLL_MS);
    function finish(): void {
      clearInterval(poll);
      resolve();
    }
    channel.listen({
      message: (message, waits) => (message.kind === 'idle' ? finish() : judge?.receive(message, waits)),
      output: (chunk) => judge?.output(chunk),
      stdout: () => undefined,
      stderr: () => undefined,
    });
  });
}
