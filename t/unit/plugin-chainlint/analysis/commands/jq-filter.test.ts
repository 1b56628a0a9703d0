import t from 'tap';
import { parseFilter } from '../../../../../plugin-chainlint/analysis/commands/jq-filter.js';

const FILTERS = {
  one: [
    '.a == []',
    '[.[] | . > 1] | all',
    'any(.[]; . == 1)',
    '{a: 1, b: 2} == .',
    '.a == "x, y"',
    '. == [1, 2]',
    'map(select(.a)) == []',
  ],
  several: [
    '.a == 1, .b == 2',
    '(.a, .b) == 1',
    '.[] == 1',
    '.a[]? | . > 1',
    '.[0, 1] == 1',
    'has("a", "b")',
    'range(3) < 2',
    '{a: .[]} == 1',
  ],
  unknown: [
    'select(.a) | .b == 1',
    '.[] | select(.a) | .b == 1',
    '.a? == 1',
    'reduce .[] as $x (0; . + $x) == 3',
    '"\\(.[])" == "1"',
  ],
};

for (const [count, filters] of Object.entries(FILTERS))
  for (const filter of filters)
    t.match(parseFilter(filter), { count, result: 'boolean' }, `the number of results of '${filter}' is ${count}`);

t.equal(parseFilter('('.repeat(100_000)).count, 'unknown', 'deep nesting does not overflow the stack');
