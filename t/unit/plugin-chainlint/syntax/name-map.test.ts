import t from 'tap';
import { NameMap } from '../../../../plugin-chainlint/syntax/name-map.js';

const long = `g${'x'.repeat(35)}`;
const map = new NameMap([
  ['grep', 1],
  ['[', 2],
  [long, 3],
]);
const lookUp = (name) => map.get(`a ${name} b`, { start: 2, end: 2 + name.length });

t.test('a span is found if its text is one of the names', async (t) => {
  t.same(['grep', '[', long].map(lookUp), [1, 2, 3]);
});

t.test('a span is not found if it only has the first character and the length of a name', async (t) => {
  for (const name of ['gzip', 'gre', 'greps', '', '\xe9', 'g'.repeat(36)]) t.equal(lookUp(name), undefined, name);
});
