import { basename } from 'node:path';
import { reasonOf } from '../errors.js';
import type { AfterExit } from './ending.js';
import type { Stop } from './job.js';
import { type Worker, saveOrphanPlan, type OrphanPlan } from './workers.js';
import type { StartupMode } from './library/startup-mode.js';
import { REPLACED_FUNCTIONS } from './library/functions.js';
import { OwnTap } from './output/own-tap.js';
import { ShellErrors } from './output/shell-errors.js';
import { HookRunner } from './before-test.js';
import { Pause, type Prompt } from './pause.js';
import { Shell } from './process/shell.js';
import { TimeLimit } from './process/time-limit.js';
import { ANSWERS, type LibraryMessage, type Message, type TestMessage } from './protocol/messages.js';
import type { Script } from './script.js';
import { planLaunch } from './start.js';
import { Explainer } from './explain/explainer.js';
import { createTests, judgeRerun } from './rerun.js';
import type { Tests } from './verdicts/tests.js';
import { inheritedSecrets, redactorFor } from '../report/redaction/redactor.js';

/** Matches the summary lines that a library's own `test_done` prints. shtest's report already has that information. */
const SUMMARY = /^(?:1\.\.\d+|# (?:passed all|failed \d|still have|\d+ known|SKIP)).*\n/gm;

/** Starts a script's shell, and handles its messages and output until it exits. */
export class Conversation {
  private readonly shell: Shell;
  private readonly tests: Tests;
  private readonly explainer: Explainer;
  private readonly ownTap: OwnTap;
  private readonly errors: ShellErrors;
  private readonly limit: TimeLimit | undefined;
  private hookRunner: HookRunner | undefined;
  private pause: Pause | undefined;
  private stopped: Stop | undefined;
  private refused: string | undefined;
  /** The pending work for an answer that has not been sent yet. */
  private busy: Promise<void> | undefined;

  constructor(
    private readonly script: Script,
    private readonly worker: Worker,
    startupMode: StartupMode,
    args: readonly string[],
  ) {
    const { job, run, path, results, lint, library, output, sourced } = script;
    const explainer = (this.explainer = new Explainer(script, worker.launcher.directory));
    this.tests = createTests(script, worker.channel, explainer);
    const progress = (): void => (this.stopped ? undefined : this.limit?.restart());
    this.ownTap = new OwnTap({ results, output, progress, lookUp: lint.lookUp.bind(lint) }, () => this.takenOver);
    this.errors = new ShellErrors(
      (name) =>
        [path, ...sourced.paths, ...library.seen.map((file) => file.path)].some((each) => basename(each) === name),
      sourced.complete,
    );
    output.errors.isFromShell = (line) => this.errors.isFromShell(line);
    worker.channel.listen({
      message: (message, waits) => this.receive(message, waits),
      output: (chunk) => output.fromTest(explainer.restoreNames(chunk)),
      stdout: (printed) => {
        const chunk = explainer.restoreNames(printed);
        this.errors.add('stdout', chunk);
        const summed = library.kept.includes('test_done') && this.tests.state.done;
        this.ownTap.write(summed ? Buffer.from(chunk.toString('latin1').replace(SUMMARY, ''), 'latin1') : chunk);
      },
      stderr: (printed) => {
        const chunk = explainer.restoreNames(printed);
        this.errors.add('stderr', chunk);
        output.fromScript(chunk);
      },
    });

    const launch = planLaunch(script, startupMode, args, explainer);
    this.shell = new Shell(() => worker.launcher.launch(launch), worker.family, run.hurry);
    try {
      // Collect these while the shell starts, so that it does not have to wait for that at its first result.
      inheritedSecrets();
      if (job.timeout !== undefined)
        this.limit = new TimeLimit(job.timeout, run.limitClock, worker.family, {
          readMessages: () => void worker.channel.messages.drain(),
          failTest: (why) => (this.tests.receive({ kind: 'cut', why }), this.tests.state.open !== undefined),
          stopScript: (why) => this.timeUp(why),
        });
      if (startupMode === 'bare') this.announce('passthrough');
    } catch (error) {
      // The shell is already running, so it has to be stopped and waited for before the error is reported.
      this.refused = reasonOf(error);
      this.signal('SIGTERM');
    }
  }

  stop(stop: Stop): void {
    // `--bail` waits until the user has left the prompt.
    if (this.pause && !stop.fails) return void this.pause.ended.then(() => this.stop(stop));
    this.pause?.end();
    // Read pending messages first, so that the interruption is reported for the test that the shell has reached.
    if (stop.fails) this.worker.channel.messages.drain();
    this.stopped ??= stop;
    this.hookRunner?.stop();
    this.tests.receive({ kind: 'stop', why: stop.fails ? stop.why : undefined });
    this.signal(stop.signal);
  }

  /**
   * Waits for the shell to exit, and ends the processes that it left. It does not wait for the output to close, because
   * a daemon may keep that open.
   */
  async end(): Promise<AfterExit> {
    const { channel } = this.worker;
    const exit = await this.shell.exited;
    this.pause?.end();
    channel.messages.finish();
    this.hookRunner?.stop();
    await this.busy;
    await this.hookRunner?.end().catch((error: unknown) => (this.refused ??= reasonOf(error)));
    this.limit?.cancel();
    const held = channel.isHeld();
    // From here on, ignore messages and output: they come from leftover processes, not from the script.
    channel.listen(undefined);
    const leftovers = await this.shell.endLeftovers(held);
    const { tests, ownTap, errors, stopped, refused } = this;
    if (!this.script.library.mode && !ownTap.reader && !refused) this.announce('passthrough');
    const clean = this.explainer.clear(tests.state.open) && !held && !stopped && !exit.signal;
    return { exit, tests, ownTap, errors, stopped, refused, leftovers, clean };
  }

  private get takenOver(): boolean {
    return ['built-in', 'adopt'].includes(this.script.library.mode ?? '');
  }

  private receive(message: Message, waits: boolean): void {
    const { channel } = this.worker;
    if (this.pause && message.kind !== 'secret' && message.kind !== 'locate') return this.pause.receive(message, waits);
    switch (message.kind) {
      case 'source':
      case 'loaded':
      case 'builtin':
        return void (this.busy = this.answerLibrary(message));
      case 'secret':
        return redactorFor(this.script.path).addAssignment(message.assignment);
      case 'locate':
        this.errors.addSourcedFile(message.file);
        return channel.answer(this.explainer.locate(message));
      case 'failing':
        channel.output.drain();
        return channel.answer(this.explainer.probeLate(this.tests.state.open, message));
      case 'compared':
        channel.output.drain();
        return this.hookRunner?.compared(message);
      case 'ready':
        return void (this.busy = this.answerReady());
      case 'prompt':
      case 'resumed':
        return channel.answer(ANSWERS.leavePrompt()); // The pause has been cut short.
      case 'idle':
      case 'called':
      case 'evaluates':
      case 'mentions':
        return; // The audit reads these from an experiment's file.
      default:
        return this.answerTest(message, waits);
    }
  }

  private answerTest(message: TestMessage, waits: boolean): void {
    if (message.kind === 'test' || message.kind === 'verdict') this.ownTap.showAsText();
    const answer = this.tests.receive(message);
    const { open, done, halted } = this.tests.state;
    // A suite's own test function prints to the script's output, so errors there may belong to a test.
    const isOwn = open !== undefined && (open.expectation === 'custom' || this.script.library.kept.length > 0);
    // Code that follows a skipped test may miss a file or a function that the test would have made.
    const isPastSelection = this.script.lint.locations?.hasSkipped === true;
    this.ignoreErrors(isOwn || isPastSelection || done !== undefined || halted === true);
    const { limit, worker, script } = this;
    if (!waits) return message.kind === 'passed' && !this.stopped ? limit?.restart() : undefined;
    const reply = (): void => {
      if (!this.stopped) limit?.restart();
      if (message.kind === 'test') limit?.testBegins(message.lastJob);
      worker.channel.answer(answer);
    };
    const ending = this.stopped ? undefined : limit?.endOverdue(script.run.hurry);
    const { prompt } = script.job;
    if (prompt && !prompt.used && this.tests.anyRunFailed && !this.stopped)
      this.busy = this.pauseAfter(ending, prompt).then(reply);
    else if (ending) this.busy = ending.then(reply);
    else reply();
  }

  /** Lets the user run commands in the shell, without a time limit. `ending` ends a timed-out test's processes first. */
  private async pauseAfter(ending: Promise<unknown> | undefined, prompt: Prompt): Promise<void> {
    const { limit, worker } = this;
    this.pause = new Pause(prompt, worker.channel, worker.family);
    await ending;
    limit?.cancel();
    this.pause.start();
    await this.pause.ended;
    this.pause = undefined;
  }

  private async answerLibrary(message: LibraryMessage): Promise<void> {
    const { library, output, switches } = this.script;
    const before = library.mode;
    this.errors.shell = message.shell;
    try {
      const answer = await library.receive(message);
      output.verbose = switches.verbose;
      this.ignoreErrors(library.loading);
      if (library.mode && !before && library.options.length === 0) this.announce(library.mode, library.path);
      this.worker.channel.answer(answer);
      saveOrphanPlan(this.worker, this.orphanPlan());
    } catch (error) {
      this.refused = reasonOf(error);
      this.worker.channel.answer(ANSWERS.quit());
    }
  }

  private orphanPlan(): OrphanPlan {
    const { trash, job } = this.script;
    const { lock, script, made, displaced } = trash;
    return { takenOver: this.takenOver, lock, script, displaced, trash: made, discard: job.beforeTest !== undefined };
  }

  private async answerReady(): Promise<void> {
    const { worker, limit, script } = this;
    const { beforeTest } = script.job;
    if (!beforeTest || this.stopped) return worker.channel.answer(ANSWERS.halt());
    this.hookRunner ??= new HookRunner((over) => {
      const plan = this.orphanPlan();
      return beforeTest({
        over,
        family: worker.family,
        workerDirectory: worker.launcher.directory,
        trash: script.trash.kept(),
        inspection: script.lint.inspection,
        takenOver: script.library.mode === 'adopt' ? REPLACED_FUNCTIONS : undefined,
        libraryFiles: script.library.seen.map(({ path }) => path),
        runningTest: () => this.tests.state.open,
        runningCommand: () => this.tests.state.open?.prepared?.link(script.output.progress.link)?.at,
        missesCommand: () => script.output.errors.all.some(({ kind }) => kind === 'not-found'),
        addToOrphanPlan: (more) => saveOrphanPlan(worker, { ...plan, ...more }),
        filesInUse: () => [...(this.explainer.scriptIsCopied ? [] : [script.path]), ...script.sourced.paths],
        rerunsOfTest: () => judgeRerun.bind(undefined, script, this.tests.state, this.explainer),
      });
    });
    limit?.cancel();
    try {
      worker.channel.answer(await this.hookRunner.next(this.tests.state.open));
      if (!this.hookRunner.working && !this.stopped) limit?.restart();
    } catch (error) {
      this.refused = reasonOf(error);
      worker.channel.answer(ANSWERS.quit());
    }
  }

  /**
   * Turns the detection of shell errors off or on. Output that is still pending is read first, under the old setting.
   */
  private ignoreErrors(ignored: boolean): void {
    if (ignored === this.errors.ignored) return;
    this.worker.channel.stdout.drain();
    this.worker.channel.stderr.drain();
    this.errors.ignored = ignored;
  }

  private announce(mode: string, library?: string): void {
    this.script.output.say(`# ${this.script.path}: ${mode}${library ? ` (${library})` : ''}`);
    if (mode === 'passthrough') void this.ownTap.readAsTap();
  }

  /** Stops a script that ran out of time. An empty `complaint` means that a test has already been failed for it. */
  private timeUp(complaint: string): void {
    if (!complaint) return this.signal('SIGTERM');
    const why = this.takenOver && !this.ownTap.reader ? `${complaint} outside its tests` : complaint;
    this.stop({ signal: 'SIGTERM', why, fails: true });
  }

  private signal(signal: NodeJS.Signals): void {
    this.limit?.cancel();
    this.shell.stop(signal, this.takenOver ? this.worker.launcher.directory : undefined);
  }
}
