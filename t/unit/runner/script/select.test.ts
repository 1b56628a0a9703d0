import t from 'tap';
import { matchesAny, parseSelection, skipNames } from '../../../../runner/script/verdicts/select.js';

const titles = ['set up', 'merge a/b', 'cherry-pick', 'merge, again', '[odd] (one)'];

for (const [list, chosen] of Object.entries({
  '2': [2],
  '2-4,!3': [2, 4],
  '!3,1-4': [1, 2, 3, 4, 5],
  '-2': [1, 2],
  '4-': [4, 5],
  '!2-4': [1, 5],
  'merge,1': [1, 2, 4],
  'merge?*b': [2],
  'cherry-pick': [3],
  '!merge': [1, 3, 5],
  '[!a-z /-]one)': [5],
  '[z-a]': [],
})) {
  t.test(`--run=${list} chooses ${chosen.join(' ') || 'none'}`, async (t) => {
    const selection = parseSelection(list);
    t.same(
      titles.flatMap((title, index) => (selection(index + 1, title) ? index + 1 : [])),
      chosen,
    );
  });
}

t.test('a script is skipped by its number or by its name', async (t) => {
  const names = skipNames('t/t9200-cvs.sh');
  t.same(
    ['t1 t[0-9]2??', 't9200-cvs', 't920', 't9200.8', ''].map((list) => matchesAny(list, names)),
    [true, true, false, false, false],
  );
});
