import { execaSync } from 'execa';
import fc from 'fast-check';
import t from 'tap';
import { shownFile, shownWord } from '../../../../../runner/script/explain/show.js';
import { readFailureLog } from '../../../../../runner/script/explain/failure-log.js';
import { SHELLS } from '../../../plugin-chainlint/shells.js';

const bytes = (text) => Buffer.from(text).toString('latin1');
const asItIs = (text) => text;

t.same(
  ['4', '-eq', '', 'a ', 'a\r', 'a\nb', "it's", 'a\\n', bytes('é'), bytes('a\u00a0'), '\xff', '\\\t'].map(shownWord),
  [
    '4',
    '-eq',
    "''",
    "'a '",
    "$'a\\r'",
    "$'a\\nb'",
    "$'it\\'s'",
    "'a\\n'",
    "'é'",
    "$'a\\u00a0'",
    "$'\\xff'",
    "$'\\\\\\t'",
  ],
  'what cannot be seen is quoted or spelt out',
);
t.match(shownWord('x'.repeat(5000)), /^'x{1000}'\.\.\. \(5000 bytes\)$/, 'a long value is cut, and says so');

t.test('bash reads a shown value back', { skip: !SHELLS.some(([name]) => name === 'bash') }, async (t) => {
  const values = fc.sample(fc.uint8Array({ min: 1, maxLength: 6 }), { seed: 1, numRuns: 500 });
  const given = values.map((value) => Buffer.from(value).toString('latin1'));
  const input = `printf '%s\\0' ${given.map(shownWord).join(' ')}`;
  const { stdout } = execaSync('bash', { input: Buffer.from(input), encoding: 'latin1', env: { LC_ALL: 'C.UTF-8' } });
  t.same(stdout.split('\0').slice(0, -1), given);
});

const numbers = (count) => Array.from({ length: count }, (_, index) => `${index + 1}\n`).join('');
t.same(
  ['', 'a\nb\n', 'a', 'a\0b', numbers(2000), numbers(20_000).slice(0, 65_537)].map(
    (content) => shownFile('f', content, asItIs).heading,
  ),
  [
    'f (empty)',
    'f (2 lines)',
    'f (1 line, no newline at the end)',
    'f (binary, 3 bytes)',
    'f (2000 lines, 8893 bytes, cut to 4093)',
    'f (over 65536 bytes, cut to the first 4093)',
  ],
  'a heading tells the size',
);
t.match(
  shownFile('f', numbers(2000), asItIs).text,
  /^1\n[^]*\n539\n\[\.\.\. 4800 bytes cut \.\.\.\]\n1592\n[^]*\n2000\n$/,
);

const mask = (bytes) => bytes.replaceAll('abcd', '***');
t.notMatch(
  shownFile('f', `${'x'.repeat(2046)}abcd${'x'.repeat(9000)}`, mask).text,
  'ab',
  'a secret is masked before a file is cut',
);

const record = (id) =>
  [
    '',
    'shtest-record',
    1,
    id,
    '',
    0,
    '',
    '',
    '',
    'shtest-words',
    '',
    'shtest-environment',
    'A=b',
    '',
    'shtest-end',
    '',
  ].join('\0');
t.same(
  [record(1) + record(2), record(1) + record(2).slice(0, 30) + record(3), record(1) + record(2).slice(0, -3)].map(
    (log) => readFailureLog(log).map(({ id }) => id),
  ),
  [['1', '2'], ['3'], []],
  'nothing counts that came before a damaged record',
);
