/** Has one script's shell make the experiments on each test, and leaves all as it was for the real run. */
import { existsSync } from 'node:fs';
import { now } from '../clock.js';
import { reasonOf } from '../errors.js';
import type { RoutedBody } from '../language/interception.js';
import type { BeforeTestHook, ReadyTest, HookContext, ShellSteps } from '../script/before-test.js';
import { type Answer, ANSWERS } from '../script/protocol/messages.js';
import { type Aside, bringBack, makeAside, moveAside, removeAside, rescuedOf } from '../script/trash/aside.js';
import { Bench, ROUTING } from './work-directory.js';
import { Copy } from '../checkpoint/trash-copy.js';
import { type Experiment, experimentsOn, type TestAudit } from './experiments.js';
import { Processes } from '../checkpoint/processes.js';
import { variableOf } from './programs.js';
import { type Trial, trialOf } from './trial.js';
import type { Redactor } from '../report/redaction/redactor.js';

/** For a test's first run, unless `--timeout` is given. One that needs a daemon may well wait for ever on a copy. */
const FIRST_RUN_MS = { alone: 120_000, withDaemon: 15_000 };
const SLACK = { times: 5, ms: 3000 };
const CLEAN_UP_MS = 1000;

export interface Brief {
  readonly programs: readonly string[];
  /** The path of the one that runs the script. */
  readonly shell: string;
  /** In seconds. */
  readonly timeout: number | undefined;
  /** Whether other scripts are running too. */
  readonly shared: boolean;
  /** Gives the record to fill. */
  open(test: ReadyTest): TestAudit;
  readonly redactor: Redactor;
  warn(message: string): void;
}

class CannotCopy extends Error {}

export class Laboratory implements BeforeTestHook {
  private readonly bench: Bench;
  private readonly processes: Processes;
  private place: { readonly aside: Aside; readonly copy: Copy } | undefined;
  private included = false;

  constructor(
    private readonly stage: HookContext,
    private readonly brief: Brief,
  ) {
    this.bench = new Bench(brief.programs, brief.shell);
    this.processes = new Processes(stage.family, stage.trash, brief.shared);
    stage.addToOrphanPlan({ temporaries: this.bench.temporaries });
  }

  async *before(test: ReadyTest): ShellSteps {
    if (test.expectation !== 'success' || test.flaw) return;
    const { stage, processes } = this;
    const audit = this.brief.open(test);
    const routed = this.route(test);
    processes.testBegins();
    if (!stage.trash) audit.obstacle = 'the script has no trash directory of its own';
    else if (processes.shellHoldsFile()) audit.obstacle = 'the shell holds a file of the trash directory open';
    if (!stage.trash || audit.obstacle) return;
    if (!this.included) yield* ['audit/experiment.sh', 'audit/intercept.sh'].map((file) => ANSWERS.include(file));
    this.included = true;

    try {
      const copy = await copying(async () => this.makeRoom(stage.trash ?? ''));
      const experiments = experimentsOn(routed, this.brief.programs.some(variableOf), audit);
      for (let next = experiments.next(); !next.done;) {
        await copying(() => copy.refresh());
        next = experiments.next(yield* this.run(next.value, routed));
      }
    } catch (error) {
      if (!(error instanceof CannotCopy)) throw error;
      audit.obstacle = `its trash directory cannot be copied: ${error.message}`;
    } finally {
      if (this.place) bringBack(this.place.aside);
    }
  }

  async end(): Promise<void> {
    await this.bench.remove();
    if (!this.place) return;
    await removeAside(this.place.aside);
    const rescued = rescuedOf(this.place.aside);
    if (existsSync(rescued))
      this.brief.warn(`a test moved files from elsewhere into a copy of its trash directory; they are in ${rescued}`);
  }

  private route({ body, definition }: ReadyTest): RoutedBody {
    const { inspection, takenOver } = this.stage;
    const routing = { ...ROUTING, programs: this.brief.programs, takenOver };
    const routed = inspection?.route(body, definition, routing);
    return routed ?? { body, functions: [], reroute: () => undefined, stack: () => [] };
  }

  private makeRoom(trash: string): Copy {
    if (!this.place) {
      const aside = makeAside(trash);
      this.place = { aside, copy: new Copy(aside) };
      this.stage.addToOrphanPlan({ temporaries: this.bench.temporaries, aside });
    }
    moveAside(this.place.aside);
    this.place.copy.survey();
    return this.place.copy;
  }

  private async *run(
    { target, plain, usualMs, ...means }: Experiment,
    routed: RoutedBody,
  ): AsyncGenerator<Answer, Trial, undefined> {
    const { bench, processes } = this;
    const older = processes.older.map(({ pid }) => pid);
    const setUp = bench.setUp({ ...means, functions: plain ? [] : routed.functions, older });
    bench.aim(target);
    let timedOut = false;
    // The first signal lets the test's clean-up run.
    const expire = (): void => {
      processes.signalNewer(timedOut ? 'SIGKILL' : 'SIGTERM');
      timedOut = true;
      timer = setTimeout(expire, CLEAN_UP_MS);
    };
    let timer = setTimeout(expire, Math.min(this.limitFor(usualMs), 2 ** 31 - 1));
    const start = now();
    try {
      yield ANSWERS.experiment(bench.directory, setUp, routed.body);
      const messages = bench.messages();
      for (const message of messages)
        if (message.kind === 'secret') this.brief.redactor.addAssignment(message.assignment);
      return trialOf(messages, timedOut, now() - start);
    } finally {
      clearTimeout(timer);
      await processes.endNewer(this.stage.over);
    }
  }

  private limitFor(usualMs: number | undefined): number {
    const given = 1000 * (this.brief.timeout ?? Infinity);
    if (usualMs !== undefined) return Math.min(given, SLACK.times * usualMs + SLACK.ms);
    return Number.isFinite(given) ? given : FIRST_RUN_MS[this.processes.hasDaemon ? 'withDaemon' : 'alone'];
  }
}

function copying<T>(work: () => Promise<T>): Promise<T> {
  return work().catch((error: unknown) => Promise.reject(new CannotCopy(reasonOf(error))));
}
