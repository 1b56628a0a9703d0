/** The messages between `shtest audit` and the child process that audits one script. What the parent prints is already redacted. */
import type { Job } from '../script/job.js';
import type { Location } from '../plugin.js';
import type { Verdict } from '../report/events.js';
import type { ScriptOutcome } from '../script/run.js';
import type { TestAudit } from './experiments.js';

/** This variable is set in the child's environment. The child gets the same arguments as its parent. */
export const CHILD_VARIABLE = 'SHTEST_AUDIT_CHILD';

export interface AuditedTest extends TestAudit {
  readonly number: number;
  readonly title: string;
  /** Where the test is defined. */
  readonly at?: Location | undefined;
}

/** The result of a test's real run. */
export interface TestResult {
  readonly number: number;
  readonly title: string;
  readonly verdict: Verdict['kind'];
  /** Why the test failed. Undefined if it did not. */
  readonly failure: string | undefined;
  /** True if it ran only as set-up for a test that `FILE:LINE` selects. Such a test is not audited. */
  readonly setUp?: boolean | undefined;
}

/** Says that a script must run again from the top, because experiments may have disturbed it. */
export interface Restart {
  /** No experiments are to be made on this test or on any before it, except to confirm one of its crashes. */
  readonly number: number;
  /** What to report for this test. */
  readonly audit: TestAudit;
}

export interface AuditRequest {
  readonly kind: 'audit';
  readonly path: string;
  readonly locations: Job['locations'];
  readonly programs: readonly string[];
  readonly sandboxed: boolean;
  readonly restart: Restart | undefined;
}

export type ParentMessage = AuditRequest | { readonly kind: 'signal'; readonly signal: NodeJS.Signals };

export type Outcome = Omit<ScriptOutcome, 'trash'>;

export type ChildMessage =
  | { readonly kind: 'started' }
  /** What is known so far about the test that is being audited. */
  | { readonly kind: 'test'; readonly test: AuditedTest }
  | { readonly kind: 'result'; readonly result: TestResult }
  | { readonly kind: 'warning'; readonly text: string }
  | { readonly kind: 'restart'; readonly restart: Restart }
  | { readonly kind: 'end'; readonly outcome: Outcome | undefined };
