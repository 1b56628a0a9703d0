import { setImmediate as nextTurn } from 'node:timers/promises';
import t from 'tap';
import { fixedLimit } from '../../../../runner/suite/job-limit.js';
import { Pool } from '../../../../runner/suite/pool.js';
import { runAll } from '../../../../runner/suite/schedule.js';

const numbers = (count) => [...Array(count).keys()];

t.test('slow clean-up overlaps with later items, within a bound, but never with a serial item', async (t) => {
  const unfinished = new Set();
  const isSerial = (item) => item % 500 === 250;
  let most = 0;
  let overlaps = 0;
  const outcomes = await runAll(numbers(2000), { limit: fixedLimit(3), isSerial }, new Pool(), async (item, onExit) => {
    most = Math.max(most, unfinished.add(item).size);
    if (unfinished.size > 1 && [...unfinished].some(isSerial)) overlaps++;
    onExit?.();
    await nextTurn();
    unfinished.delete(item);
  });
  t.same({ finished: outcomes.size, most, overlaps }, { finished: 2000, most: 6, overlaps: 0 });
});

t.test('after an error, nothing more starts, and the error is thrown when the running items have ended', async (t) => {
  const ended = [];
  const running = runAll(numbers(9), { limit: fixedLimit(2), isSerial: () => false }, new Pool(), async (item) => {
    await nextTurn();
    if (item === 0) throw new Error('broken');
    await nextTurn();
    ended.push(item);
  });
  await t.rejects(running, /broken/);
  t.same(ended, [1]);
});
