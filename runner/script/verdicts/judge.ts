/** Decides a test's verdict from what happened when it ran. */
import { type Diagnostics, KNOWN_BREAKAGE, type Verdict } from '../../report/events.js';

export interface Facts {
  /** `success`, `failure` or `unstable`. Any other value means a test function that the suite defines itself. */
  readonly expectation: string;
  /** The lint error in the test's definition. */
  readonly flaw?: Diagnostics | undefined;
  /**
   * A problem that fails the test whatever its status: a failed exit-117 check, a timeout, a misused helper or an exit.
   */
  readonly fault?: Diagnostics | undefined;
  readonly skipped?: string | undefined;
  /** The body's exit status. */
  readonly status?: number | undefined;
  /** The exit status after the `test_when_finished` handlers have run. */
  readonly cleanup?: number | undefined;
  /** The result that a library's own code reported: `pass`, `fail`, `todo` or `vanished`. */
  readonly judged?: string | undefined;
}

/** The step of a test that its diagnostics should point at. */
export type Blame = 'definition' | 'body' | 'cleanup';

export function judge(facts: Facts): { verdict: Verdict; blame?: Blame } {
  const { flaw, fault, skipped, status = 0, judged } = facts;
  const fail = (blame: Blame, diagnostics: Diagnostics): ReturnType<typeof judge> => ({
    verdict: { kind: 'fail', diagnostics },
    blame,
  });
  if (flaw && fault) return fail('body', { ...flaw, message: `${flaw.message}; ${fault.message}` });
  if (flaw) return fail(status ? 'body' : 'definition', flaw);
  if (fault) return fail('body', fault);
  if (skipped !== undefined) return { verdict: { kind: 'skip', reason: skipped } };

  // A test_expect_success whose body failed never passes, even if the library reports a pass.
  const overruled = judged === 'pass' && facts.expectation === 'success';
  const outcome = judged === undefined || overruled ? outcomeOf(facts) : judged;
  if (outcome === 'pass') return { verdict: { kind: 'pass' } };
  if (outcome === 'todo') return { verdict: { kind: 'todo', reason: KNOWN_BREAKAGE } };
  if (outcome === 'vanished') {
    const message = 'this known breakage now passes; change it to test_expect_success';
    return { verdict: { kind: 'vanished', diagnostics: { message } }, blame: 'definition' };
  }
  if (status !== 0) return fail('body', { message: 'a command failed' });
  if (facts.cleanup) return fail('cleanup', { message: 'a test_when_finished handler failed' });
  return fail('cleanup', {
    message: `the script's library ${judged ? 'failed this test' : 'gave this test no verdict'}`,
  });
}

function outcomeOf({ expectation, status, cleanup }: Facts): Verdict['kind'] {
  if (!status && !cleanup) return expectation === 'failure' ? 'vanished' : 'pass';
  return expectation === 'failure' || expectation === 'unstable' ? 'todo' : 'fail';
}

/** Returns the message for a failed exit-117 check. `said` is what the shell printed. */
export function unsoundCause(parses: string, runaway: boolean, said: string): string {
  if (parses === 'whole') return "broken &&-chain: a command's failure would go unnoticed";
  if (parses === 'continued') return 'broken &&-chain: the body ends in an operator with nothing after it';
  if (runaway || /here.?doc/i.test(said))
    return 'runaway here-doc: its end tag is missing, so the rest of the body is part of it';
  // Drop the start of the shell's message, which is a position in the harness.
  return `syntax error in the body; the shell says: ${/(syntax|parse) error.*/i.exec(said)?.[0] ?? said.trim()}`;
}

export function missingReason(needed: string, missing: string, why: string): string {
  const names = missing === '' || missing === needed ? needed : `${missing} of ${needed}`;
  return `missing ${names}${why && ` (${why})`}`;
}

/**
 * Returns the result of a test that a library's own code reported. A printed `not ok` overrides the function that it
 * called.
 */
export function libraryVerdict(called: string, printed: string): Pick<Facts, 'judged' | 'skipped'> {
  const points = printed.match(/^(not )?ok\b.*/gm) ?? [];
  const line = points.find((each) => each.startsWith('not')) ?? points[0] ?? '';
  const todo = /#\s*todo\b/i.test(line);
  if (line.startsWith('not'))
    return { judged: todo && called !== 'fail' ? 'todo' : called === 'todo' ? called : 'fail' };
  if (called !== 'skip' && (called || !/#\s*skip/i.test(line)))
    return { judged: called || (line && (todo ? 'vanished' : 'pass')) };
  return { skipped: /\((?!missing \)$)([^()]+)\)$/.exec(line)?.[1] ?? "by the script's library" };
}
