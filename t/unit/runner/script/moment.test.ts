import t from 'tap';
import { isBefore } from '../../../../runner/script/process/moment.js';

const idCount = 32768;

t.test('the id decides for a process that started close to the moment', async (t) => {
  const moment = { time: 5000, lastId: 700, idCount };
  t.ok(isBefore({ pid: 700, time: 5010 }, moment));
  t.notOk(isBefore({ pid: 701, time: 4990 }, moment));
});

t.test('ids that have wrapped around keep their order', async (t) => {
  t.ok(isBefore({ pid: 32760, time: 5000 }, { time: 5000, lastId: 305, idCount }));
  t.notOk(isBefore({ pid: 305, time: 5000 }, { time: 5000, lastId: 32760, idCount }));
});

t.test('the time decides for any other process, because ids are reused', async (t) => {
  const moment = { time: 5000, lastId: 700, idCount };
  t.ok(isBefore({ pid: 701, time: 1000 }, moment));
  t.notOk(isBefore({ pid: 699, time: 60_000 }, moment));
});
