import t from 'tap';
import { slowestFirst } from '../../../../runner/suite/schedule.js';

t.test('new scripts start first, then the slowest; quick ones keep their order', async (t) => {
  const jobs = [8, 60, 30, undefined, 900, 12].map((expectedMs) => ({ script: { expectedMs } }));
  t.same(
    slowestFirst(jobs).map(({ script }) => script.expectedMs),
    [undefined, 900, 60, 8, 30, 12],
  );
});
