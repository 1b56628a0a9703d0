import t from 'tap';
import { judge, missingReason } from '../../../../runner/script/verdicts/judge.js';

const flaw = { message: 'flawed' };
const fault = { message: 'timed out' };

for (const [facts, kind, message] of [
  [{ expectation: 'success', status: 0 }, 'pass'],
  [{ expectation: 'success', status: 2 }, 'fail', 'a command failed'],
  [{ expectation: 'success', status: 2, cleanup: 0 }, 'fail', 'a command failed'],
  [{ expectation: 'success', status: 0, cleanup: 1 }, 'fail', 'a test_when_finished handler failed'],
  [{ expectation: 'failure', status: 1 }, 'todo'],
  [
    { expectation: 'failure', status: 0 },
    'vanished',
    'this known breakage now passes; change it to test_expect_success',
  ],
  [{ expectation: 'failure', status: 1, fault }, 'fail', 'timed out'],
  [{ expectation: 'unstable', status: 0 }, 'pass'],
  [{ expectation: 'unstable', status: 1, flaw }, 'fail', 'flawed'],
  [{ expectation: 'success', skipped: 'why' }, 'skip'],
  [{ expectation: 'success', skipped: 'why', flaw, fault }, 'fail', 'flawed; timed out'],
]) {
  t.test(`${JSON.stringify(facts)} is ${kind}`, async (t) => {
    const { verdict } = judge(facts);
    t.same([verdict.kind, verdict.diagnostics?.message], [kind, message]);
  });
}

t.test('a skip reason names the missing and the required prerequisites', async (t) => {
  t.same([missingReason('A', 'A', ''), missingReason('A,B', 'B', 'no b')], ['missing A', 'missing B of A,B (no b)']);
});
