import { isFailure, type PlannedScript, type Result, type Verdict } from '../events.js';

const SLOWEST_SHOWN = 5;
/** A test that is quicker than this is not worth naming among the slowest. */
const SLOW_MS = 50;
const FAILURES_SHOWN = 20;

export interface Counts {
  failed: number;
  passed: number;
  skipped: number;
  todo: number;
}

export interface Running {
  readonly script: PlannedScript;
  readonly since: number;
  readonly tests: Counts;
}

export interface Named {
  readonly script: PlannedScript;
  readonly result: Pick<Result, 'number' | 'title' | 'ms'>;
}

const COLUMN: Readonly<Record<Verdict['kind'], keyof Counts>> = {
  pass: 'passed',
  skip: 'skipped',
  todo: 'todo',
  vanished: 'failed',
  fail: 'failed',
};

export function total({ failed, passed, skipped, todo }: Counts): number {
  return failed + passed + skipped + todo;
}

function noCounts(): Counts {
  return { failed: 0, passed: 0, skipped: 0, todo: 0 };
}

/** The counts and times of a run so far. */
export class Tally {
  readonly tests = noCounts();
  readonly scripts = noCounts();
  readonly running = new Map<number, Running>();
  readonly waiting: Set<PlannedScript>;
  /** The first few failures, for the summary. */
  readonly failures: Named[] = [];
  readonly slowest: Named[] = [];
  warnings = 0;
  /** The scripts that passed only on a retry. */
  readonly flaky = new Set<PlannedScript>();
  seed: string | undefined;
  /** How many scripts were running when the latest one started. */
  jobs = 1;
  /**
   * Times of the finished scripts: `all` is their total. `known` is the total of those with a saved time, and
   * `expected` is the sum of those saved times.
   */
  readonly spent = { all: 0, known: 0, expected: 0 };

  constructor(
    readonly planned: readonly PlannedScript[],
    readonly since: number,
  ) {
    this.waiting = new Set(planned);
  }

  start(script: PlannedScript, now: number): void {
    this.waiting.delete(script);
    this.running.set(script.index, { script, since: now, tests: noCounts() });
    this.jobs = this.running.size;
  }

  add(script: PlannedScript, { number, title, verdict, ms }: Result): void {
    const own = this.running.get(script.index)?.tests ?? noCounts();
    own[COLUMN[verdict.kind]]++;
    this.tests[COLUMN[verdict.kind]]++;
    if (isFailure(verdict) && this.failures.length < FAILURES_SHOWN)
      this.failures.push({ script, result: { number, title, ms } });
    if (ms < SLOW_MS) return;
    this.slowest.push({ script, result: { number, title, ms } });
    this.slowest.sort((a, b) => b.result.ms - a.result.ms).splice(SLOWEST_SHOWN);
  }

  /** Records the end of a script, and returns the counts of its tests. */
  end(script: PlannedScript, ms: number): Counts {
    const tests = this.running.get(script.index)?.tests ?? noCounts();
    this.running.delete(script.index);
    this.scripts[outcome(tests)]++;
    this.spent.all += ms;
    if (script.expectedMs !== undefined) {
      this.spent.known += ms;
      this.spent.expected += script.expectedMs;
    }
    return tests;
  }
}

export function outcome(tests: Counts): 'failed' | 'passed' | 'skipped' {
  if (tests.failed > 0) return 'failed';
  return tests.skipped === total(tests) ? 'skipped' : 'passed';
}
