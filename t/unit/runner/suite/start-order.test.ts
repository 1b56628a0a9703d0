import t from 'tap';
import { startOrder } from '../../../../runner/suite/start-order.js';

const noneSerial = () => false;

t.test('new scripts start first, then the slowest; quick ones keep their order', async (t) => {
  const jobs = [8, 60, 30, undefined, 900, 12].map((expectedMs) => ({ script: { expectedMs }, size: 100 }));
  t.same(
    startOrder(jobs, 2, noneSerial).map(({ script }) => script.expectedMs),
    [undefined, 900, 60, 8, 30, 12],
  );
});

t.test('on a first run, a large script moves to the front only if it could finish last', async (t) => {
  const order = (sizes, width) =>
    startOrder(
      sizes.map((size) => ({ script: {}, size })),
      width,
      noneSerial,
    ).map(({ size }) => size);
  const ordinary = Array(50).fill(2000);
  t.same(order([2000, 9000, ...ordinary, 8000], 2), [8000, 2000, 9000, ...ordinary]);
  t.same(order([2000, 8000, ...ordinary, 9000], 16), [9000, 8000, 2000, ...ordinary]);
  t.same(order([100, 200, 900], 16), [100, 200, 900]);
});

t.test('serial scripts start before all others', async (t) => {
  const jobs = [900, undefined, 8].map((expectedMs) => ({ script: { expectedMs }, size: 100 }));
  t.same(
    startOrder(jobs, 2, (job) => job === jobs[2]),
    [jobs[2], jobs[1], jobs[0]],
  );
});
