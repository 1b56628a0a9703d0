import t from 'tap';
import { isBefore } from '../../../../runner/script/process/moment.js';

const IDS = 32768;

t.test('the id decides for a process that started close to the moment', async (t) => {
  const moment = { time: 5000, lastId: 700 };
  t.ok(isBefore({ pid: 700, time: 5010 }, moment, IDS));
  t.notOk(isBefore({ pid: 701, time: 4990 }, moment, IDS));
});

t.test('ids that have wrapped around keep their order', async (t) => {
  t.ok(isBefore({ pid: 32760, time: 5000 }, { time: 5000, lastId: 305 }, IDS));
  t.notOk(isBefore({ pid: 305, time: 5000 }, { time: 5000, lastId: 32760 }, IDS));
});

t.test('the time decides for any other process, because ids are reused', async (t) => {
  const moment = { time: 5000, lastId: 700 };
  t.ok(isBefore({ pid: 701, time: 1000 }, moment, IDS));
  t.notOk(isBefore({ pid: 699, time: 60_000 }, moment, IDS));
});
