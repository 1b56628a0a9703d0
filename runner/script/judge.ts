/** From what happened to a test, its verdict. */
import type { Diagnostics, Verdict } from '../report/events.js';
import type { Expectation } from './protocol.js';

export interface Facts {
  readonly expectation: Expectation;
  /** What lint found in its definition. */
  flaw?: Diagnostics | undefined;
  /** What makes its status meaningless: a failed 117 check, a time-out, a misused helper, an exit. */
  fault?: Diagnostics | undefined;
  skipped?: string | undefined;
  /** Of the body. */
  status?: number | undefined;
  /** After the `test_when_finished` handlers. */
  cleanup?: number | undefined;
}

/** The step of a test that its diagnostics should point at. */
export type Blame = 'definition' | 'body' | 'cleanup';

export const KNOWN_BREAKAGE = 'known breakage';

export function judge(facts: Facts, evidence: (blame: Blame) => Partial<Diagnostics>): Verdict {
  const { expectation, flaw, fault, skipped, status = 0, cleanup = 0 } = facts;
  const fail = (blame: Blame, diagnostics: Diagnostics): Verdict => ({
    kind: 'fail',
    diagnostics: { ...evidence(blame), ...diagnostics },
  });

  if (flaw)
    return fail(
      fault || status ? 'body' : 'definition',
      fault ? { ...flaw, message: `${flaw.message}; ${fault.message}` } : flaw,
    );
  if (fault) return fail('body', fault);
  if (skipped !== undefined) return { kind: 'skip', reason: skipped };

  if (status === 0 && cleanup === 0) {
    if (expectation !== 'failure') return { kind: 'pass' };
    const message = 'this known breakage now passes; change it to test_expect_success';
    return { kind: 'vanished', diagnostics: { ...evidence('definition'), message } };
  }
  if (expectation === 'failure' || expectation === 'unstable') return { kind: 'todo', reason: KNOWN_BREAKAGE };
  if (status !== 0) return fail('body', { message: 'a command failed' });
  return fail('cleanup', { message: 'a test_when_finished handler failed' });
}

/** Names the cause of a failed exit-117 check. */
export function unsoundCause(seen: {
  swallowed: boolean;
  parses: string;
  unclosedHeredoc: boolean;
  shellSaid: string;
}): string {
  if (seen.parses === 'whole') return "broken &&-chain: a command's failure would go unnoticed";
  if (seen.parses === 'continued') return 'broken &&-chain: the body ends in an operator with nothing after it';
  if (seen.swallowed || seen.unclosedHeredoc || /here.?doc/i.test(seen.shellSaid)) {
    return 'runaway here-doc: its end tag never comes, so it swallows the rest of the body';
  }
  // What comes before these words is a place in the harness.
  const said = /(syntax|parse) error.*/i.exec(seen.shellSaid)?.[0] ?? seen.shellSaid.trim();
  return `syntax error in the body; the shell says: ${said}`;
}

export function missingReason(needed: string, missing: string, why: string): string {
  const names = missing === '' || missing === needed ? needed : `${missing} of ${needed}`;
  return `missing ${names}${why && ` (${why})`}`;
}
