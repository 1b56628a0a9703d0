import t from 'tap';
import { findingsOf } from '../../cases.js';

const test = (title, body = 'a >f && b f', before = '') => `test_expect_success ${before}'${title}' '${body}'\n`;
const lines = (...parts) => findingsOf('repeated-body', parts.join(''), { strict: true }).map(({ at }) => at.line);

t.same(lines(test('long'), '# why\n', test('short'), test('other', 'c')), [3], 'the second of two is found');
t.same(lines(test('long'), 'x=1\n', test('short')), [], 'what stands between may change it');
t.same(lines(test('long'), test('short', undefined, 'A ')), [], 'so may a prerequisite');
t.same(lines(test('adds'), test('adds again'), test('is idempotent')), [], 'a title may say that it repeats');
t.same(lines(test('round 1'), test('round 2')), [], 'or count the rounds');
t.same(lines(test('a', 'true'), test('b', 'true')), [], 'a placeholder promises nothing');
t.same(lines(test('a', 'c $test_count'), test('b', 'c $test_count')), [], 'a body may differ by the count');
