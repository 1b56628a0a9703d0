import t from 'tap';
import { fact, keyedFact } from '../../../../plugin-chainlint/script/facts.js';

t.test('a fact is computed once for each owner, even if its value is undefined', async (t) => {
  const computed = [];
  const nothing = fact(({ name }) => void computed.push(name));
  const [a, b] = [{ name: 'a' }, { name: 'b' }];
  for (const owner of [a, b, a, b]) nothing(owner);
  t.same(computed, ['a', 'b']);
});

t.test('a fact may use another fact of the same owner', async (t) => {
  const length = fact(({ name }) => name.length);
  const double = fact((owner) => length(owner) * 2);
  const owner = { name: 'abc' };
  t.same([double(owner), length(owner), double(owner)], [6, 3, 6]);
});

t.test('a copy of an owner does not share its facts', async (t) => {
  const upper = fact(({ name }) => name.toUpperCase());
  const owner = { name: 'a' };
  t.same([upper(owner), upper({ ...owner, name: 'b' }), upper(owner)], ['A', 'B', 'A']);
});

t.test('a keyed fact is computed once for each key', async (t) => {
  const computed = [];
  const count = keyedFact((_, key) => computed.push(key));
  const owner = {};
  t.same([count(owner, 'x'), count(owner, 'y'), count(owner, 'x')], [1, 2, 1]);
});
