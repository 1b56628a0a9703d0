/** From what happened to a test, its verdict. */
import { type Diagnostics, KNOWN_BREAKAGE, type Verdict } from '../../report/events.js';

export interface Facts {
  /** `success`, `failure` or `unstable`; anything else for a test function of the suite's own. */
  readonly expectation: string;
  /** What lint found in its definition. */
  readonly flaw?: Diagnostics | undefined;
  /** What makes its status meaningless: a failed 117 check, a time-out, a misused helper, an exit. */
  readonly fault?: Diagnostics | undefined;
  readonly skipped?: string | undefined;
  /** Of the body. */
  readonly status?: number | undefined;
  /** After the `test_when_finished` handlers. */
  readonly cleanup?: number | undefined;
  /** What a library's own code made of it: `pass`, `fail`, `todo` or `vanished`. */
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

  // Whatever a library says, a test that is expected to succeed does not pass with a body that failed.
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

/** Names the cause of a failed exit-117 check. `said` is what the shell printed. */
export function unsoundCause(parses: string, runaway: boolean, said: string): string {
  if (parses === 'whole') return "broken &&-chain: a command's failure would go unnoticed";
  if (parses === 'continued') return 'broken &&-chain: the body ends in an operator with nothing after it';
  if (runaway || /here.?doc/i.test(said))
    return 'runaway here-doc: its end tag never comes, so it swallows the rest of the body';
  // What comes before these words is a place in the harness.
  return `syntax error in the body; the shell says: ${/(syntax|parse) error.*/i.exec(said)?.[0] ?? said.trim()}`;
}

export function missingReason(needed: string, missing: string, why: string): string {
  const names = missing === '' || missing === needed ? needed : `${missing} of ${needed}`;
  return `missing ${names}${why && ` (${why})`}`;
}

/** Reads what a library's own code printed for a test. Its `not ok` outweighs the function that it called. */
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
