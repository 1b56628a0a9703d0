import t from 'tap';
import { Echoes } from '../../../../runner/watch/echoes.js';

/** For each run, which lasts a minute, whether a change so many milliseconds after its start is an echo. */
function verdicts(...offsets) {
  const echoes = new Echoes(() => undefined);
  return offsets.map((ms, run) => {
    echoes.runStarts(run * 100_000);
    echoes.runEnded(run * 100_000 + 60_000);
    return echoes.isEcho('file', 'file', run * 100_000 + ms);
  });
}

t.test('a change at the same point of three runs is made by a test', async (t) => {
  t.same(verdicts(5000, 5100, 4900, 9000), [false, false, true, true]);
});

t.test('a change that is heard of late belongs to the run in which it was made', async (t) => {
  const echoes = new Echoes(() => undefined);
  const heard = [0, 6000, 12_000].map((start) => {
    echoes.runStarts(start);
    if (start > 0) echoes.isEcho('file', 'file', start - 900);
    const echo = echoes.isEcho('file', 'file', start + 5000);
    echoes.runEnded(start + 5200);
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
