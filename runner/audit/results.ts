/** Sets what the experiments found beside the verdicts of the real run. */
import type { Definition } from '../plugin.js';
import { isFailure, type PlannedScript, type Result } from '../report/events.js';
import type { ReadyTest } from '../script/before-test.js';
import { newAudit, type TestAudit } from './experiments.js';

export interface AuditedTest extends TestAudit {
  readonly number: number;
  readonly title: string;
  readonly definition?: Definition | undefined;
}

/** One script's part. */
export class Ledger {
  /** The tests that passed, and the one that was under way if the run was interrupted. */
  readonly tests: AuditedTest[] = [];
  readonly failures: (Result & Pick<TestAudit, 'passedOnCopy'>)[] = [];
  /** Those that any test has called, even one that fails. */
  readonly programs = new Set<string>();
  results = 0;
  /** Whether a test was skipped, so that what it would have shown is not known. */
  skips = false;
  current: AuditedTest | undefined;

  constructor(readonly script: PlannedScript) {}

  open({ number, title, definition }: ReadyTest): AuditedTest {
    return (this.current = { ...newAudit(), number, title, definition });
  }

  /** Gives the test's record, if it passed. */
  close(result: Result, interrupted: boolean): AuditedTest | undefined {
    const { number, title, verdict } = result;
    const { current } = this;
    this.current = undefined;
    this.results++;
    this.skips ||= verdict.kind === 'skip';
    for (const program of current?.programs ?? []) this.programs.add(program);
    if (isFailure(verdict) && !interrupted) this.failures.push({ ...result, passedOnCopy: current?.passedOnCopy });
    if (current && interrupted && verdict.kind === 'fail') this.tests.push(current);
    if (verdict.kind !== 'pass') return undefined;
    const test = current ?? { ...newAudit(), number, title, obstacle: "it is run by the suite's own code" };
    this.tests.push(test);
    return test;
  }
}
