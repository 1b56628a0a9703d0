// When a script must run again because experiments may have disturbed it.
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { newAudit } from '../../../../runner/audit/experiments.js';
import { RestartGuard } from '../../../../runner/audit/restart.js';

/** Returns a guard that has seen the experiments on test 1, and the numbers of the tests that it restarts at. */
function afterExperiments(t, { background, limitMs = 60_000 }) {
  const restarts = [];
  const guard = new RestartGuard(undefined, ({ number }) => restarts.push(number));
  t.teardown(() => guard.cancelTimer());
  guard.experimentsBegin({ ...newAudit(), number: 1 });
  guard.experimentsEnd(background, limitMs);
  return { guard, restarts };
}

t.test('a later failure causes a restart only if there was a background process', async (t) => {
  for (const background of [true, false]) {
    const { guard, restarts } = afterExperiments(t, { background });
    guard.checkResult({ number: 1 });
    guard.checkResult({ number: 2, failure: 'a command failed' });
    t.same(restarts, background ? [2] : []);
  }
});

t.test('a real run has a time limit only if there was a background process', async (t) => {
  const [disturbed, alone] = [true, false].map((background) => afterExperiments(t, { background, limitMs: 1 }));
  await sleep(20);
  t.same([disturbed.restarts, alone.restarts], [[1], []]);
});
