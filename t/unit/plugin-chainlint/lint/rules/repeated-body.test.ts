import t from 'tap';
import { findingsOf } from '../../cases.js';

const test = (title, body = 'a >f && b f', before = '') => `test_expect_success ${before}'${title}' '${body}'\n`;
const lines = (...parts) => findingsOf('repeated-body', parts.join(''), { strict: true }).map(({ at }) => at.line);

t.same(
  lines(test('long'), '# why\n', test('short'), test('other', 'c')),
  [3],
  'the second of two equal bodies is reported',
);
t.same(lines(test('long'), 'x=1\n', test('short')), [], 'a command between the tests may change what the body does');
t.same(lines(test('long'), test('short', undefined, 'A ')), [], 'tests with different prerequisites are not compared');
t.same(
  lines(test('adds'), test('adds again'), test('is idempotent')),
  [],
  'a title may say that the test repeats on purpose',
);
t.same(lines(test('run 1'), test('run 2')), [], 'titles that differ only in a final number are not reported');
t.same(lines(test('a', 'true'), test('b', 'true')), [], 'a placeholder body is not reported');
t.same(
  lines(test('a', 'c $test_count'), test('b', 'c $test_count')),
  [],
  'a body that uses the test number is not reported',
);
