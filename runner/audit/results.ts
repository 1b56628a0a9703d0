/** Combines what the experiments found with the verdicts of the real run. */
import type { Job } from '../script/job.js';
import { newAudit, type TestAudit } from './experiments.js';
import type { AuditedTest, Outcome, TestResult } from './messages.js';

/** The audit of one script. */
export class ScriptAudit {
  /** The tests that passed, and the one that was in progress if the audit was interrupted. */
  readonly tests: AuditedTest[] = [];
  readonly failures: (TestResult & Pick<TestAudit, 'passedOnCopy'>)[] = [];
  /** The programs that any test has called, even a test that fails. */
  readonly called = new Set<string>();
  /** How many tests have a verdict. */
  results = 0;
  hasSkippedTest = false;
  /** The test that is being audited. */
  current: AuditedTest | undefined;
  ended = false;
  /** How the script's real run ended. Undefined if the script did not start. */
  outcome: Outcome | undefined;

  /** `expectedTests` is an estimate for the progress bar. */
  constructor(
    readonly job: Job,
    readonly programs: readonly string[],
    readonly expectedTests: number,
  ) {}

  /** Records a test's verdict. Returns the test's audit if it passed. */
  addResult(result: TestResult, interrupted: boolean): AuditedTest | undefined {
    const { number, title, verdict } = result;
    const { current } = this;
    this.current = undefined;
    this.results = number;
    this.hasSkippedTest ||= verdict === 'skip' || result.setUp === true;
    for (const program of current?.programs ?? []) this.called.add(program);
    if (result.failure !== undefined && !interrupted)
      this.failures.push({ ...result, passedOnCopy: current?.passedOnCopy });
    if (current && interrupted && verdict === 'fail') this.tests.push(current);
    if (verdict !== 'pass' || result.setUp) return undefined;
    const test = current ?? { ...newAudit(), number, title, notAudited: "it is run by the suite's own code" };
    this.tests.push(test);
    return test;
  }

  /** Whether every call of every test was checked, so that a finding which is absent must have been fixed. */
  get isComplete(): boolean {
    const { outcome, called, tests } = this;
    if (!outcome?.complete || outcome.failed || outcome.skipped !== undefined || this.hasSkippedTest) return false;
    return called.size > 0 && tests.every(({ notAudited, undecided }) => !notAudited && undecided.length === 0);
  }
}
