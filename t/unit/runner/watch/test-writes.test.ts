import t from 'tap';
import { TestWrites } from '../../../../runner/watch/test-writes.js';

/** For each run, which lasts a minute, whether a change so many milliseconds after its start counts as written by a test. */
function verdicts(...offsets) {
  const testWrites = new TestWrites(() => undefined);
  return offsets.map((ms, run) => {
    testWrites.runStarts(run * 100_000);
    testWrites.runEnded(run * 100_000 + 60_000);
    return testWrites.isWrittenByTest('file', 'file', run * 100_000 + ms);
  });
}

t.test('a change at the same point of three runs is made by a test', async (t) => {
  t.same(verdicts(5000, 5100, 4900, 9000), [false, false, true, true]);
});

t.test('a change that is reported late belongs to the run in which it was made', async (t) => {
  const testWrites = new TestWrites(() => undefined);
  const heard = [0, 6000, 12_000].map((start) => {
    testWrites.runStarts(start);
    if (start > 0) testWrites.isWrittenByTest('file', 'file', start - 900);
    const echo = testWrites.isWrittenByTest('file', 'file', start + 5000);
    testWrites.runEnded(start + 5200);
    return echo;
  });
  t.same(heard, [false, false, true]);
});

t.test("saves at any point of long runs are the user's", async (t) => {
  t.same(verdicts(5000, 20_000, 9000, 40_000), [false, false, false, false]);
});

t.test("a file that has changed between runs is the user's from then on", async (t) => {
  t.same(verdicts(10, 10, 10, 70_000, 10, 10, 10), [false, false, true, false, false, false, false]);
});
