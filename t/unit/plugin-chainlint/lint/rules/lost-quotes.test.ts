import t from 'tap';
import { findingsOf } from '../../cases.js';

for (const [body, count] of Object.entries({
  "'find . -name '*.c' >actual'": 1,
  "'v=$(grep '^[ab]' f) && ls 'a?' >out'": 2,
  '"ls "*.c" >out"': 1,
  "'ls *.c 'word' >out'": 0,
  "'grep \"no '*.c' here\" f'": 0,
  "'ls '\\''*.c'\\'' >out'": 0,
  "'cat <<E\n'*.c'\nE\n'": 0,
}))
  t.equal(findingsOf('lost-quotes', `test_expect_success t ${body}\n`, { strict: true }).length, count, body);
