import { writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import t from 'tap';
import chainlint from '../../../plugin-chainlint/index.js';
import { inspect, SETTINGS } from './cases.js';

const titles = (inspection) => inspection.definitions.map(({ title }) => title);

t.test('a definition is found at any depth', async (t) => {
  const script = `
    read x <<<"$y"
    test_expect_success PREREQ 'with a prerequisite' true
    X=1 test_expect_failure prefixed true 2>log
    for x in 1; do if a; then test_expect_unstable "nested $x" true; fi; done
    f () { a && test_expect_success $prerequisites $more 'in a function' "$2"; }
    check wrapped true
    "test_expect_success" quoted true
    echo test_expect_success argument true
    cat <<EOF\ntest_expect_success text true\nEOF`;
  t.same(titles(inspect(script, { wrappers: ['check'] })), [
    'with a prerequisite',
    'prefixed',
    'nested $x',
    'in a function',
    'wrapped',
    'quoted',
  ]);
});

t.same(
  JSON.parse(JSON.stringify(inspect("\n é; test_expect_success 'tïtle' '\n\ta '\\''b'\\''\n'").definitions)),
  [
    {
      at: { file: 'case.sh', line: 2, column: 5 },
      title: 'tïtle',
      body: { text: "\n\ta '\\''b'\\''\n", line: 2, column: 34 },
    },
  ],
  'it has its place, its title and its body as written',
);

t.test('sourced files', async (t) => {
  const defining = (title) => `test_expect_success ${title} true\n`;
  const directory = t.testdir({
    'a.sh': `${defining('a')}. ./a.sh\n. ./t.sh\n. ./b.sh`,
    'b.sh': defining('b'),
    'bad.sh': 'for x (a b) c',
    'wide.sh': Buffer.from('\ufefftrue', 'utf16le'),
    lib: { 'test-lib.sh': '. "$TEST_DIRECTORY/c.sh"\n. "${BASH_SOURCE%/*}/c.sh"', 'c.sh': defining('c') },
  });
  const within = (script, settings) => inspect(script, settings, `${directory}/t.sh`);
  const sourced = (script) => {
    const { paths, complete } = within(script).sourced;
    return [paths.map((path) => relative(directory, path)), complete];
  };
  t.same(
    titles(within(`${defining('first')}. ./a.sh\n${defining('last')}`)),
    ['first', 'a', 'b', 'last'],
    'stand where they are sourced, once',
  );
  for (const line of [
    '. "$TEST_DIRECTORY"/b.sh',
    'source "${SHARNESS_TEST_DIRECTORY}/b.sh"',
    '. "$(dirname "$0")/b.sh"',
    '. `dirname -- $0`/b.sh',
    '. "${0%/*}/b.sh"',
    '. "$(cd "$(dirname "${BASH_SOURCE[0]}")/lib" >/dev/null && pwd -P)/../b.sh"',
    'command . ./b.sh',
    'builtin source -- ./b.sh',
    'here=$(cd "$(dirname "$0")" && pwd)\nlib=$here/lib\n. "$lib/../b.sh"',
  ])
    t.same(sourced(line), [['b.sh'], true], line);
  t.same(
    sourced('. ./lib/test-lib.sh'),
    [['lib/test-lib.sh', 'lib/c.sh'], true],
    "$TEST_DIRECTORY may be the library's",
  );
  t.same(
    sourced('. ./sharness.sh\n. ../b.sh')[0],
    ['sharness.sh', 'b.sh'],
    'after the library, a path starts in the trash directory',
  );
  t.same(sourced('. ../b.sh')[0], ['../b.sh'], 'before it, beside the script');
  t.same(sourced('command -v source ./b.sh'), [[], true], 'asking for a command sources nothing');
  t.same(sourced('. ./absent.sh\n. ./lib\n. /dev/zero')[1], true, 'a path need not be a file');
  t.same(sourced('x=b\nx=a\n. ./$x.sh\n. "$x"'), [[], false], 'a path that varies is not guessed');
  t.same(sourced("test_expect_success t '. ./b.sh'"), [[], true], 'what a test sources does not count');
  t.same(
    [within('. ./bad.sh').findings.length, within('a && . ./bad.sh').findings.length],
    [1, 0],
    'one that may not be read may be for another shell',
  );
  t.throws(() => within('. ./wide.sh'), /wide\.sh: is UTF-16/);

  const plugin = chainlint(SETTINGS);
  const again = () => titles(plugin.inspect({ path: `${directory}/t.sh`, content: Buffer.from('. ./b.sh') }, []));
  again();
  writeFileSync(`${directory}/b.sh`, '');
  t.same(again(), ['b'], 'each is read once a run');
});

t.test('with lint off, nothing is found or refused', async (t) => {
  const inspection = inspect("test_expect_success t 'a; b'", { enabled: false });
  t.same([titles(inspection), inspection.findings], [['t'], []]);
  t.equal(inspect('( '.repeat(1000), { enabled: false }), undefined);
  t.throws(() => inspect('( '.repeat(1000)), /^case\.sh: nested more than 400 levels/);
});

t.test('a test is matched to the line of its definition', async (t) => {
  const lines = (definitions, tests, settings) => {
    const inspection = inspect(
      definitions.map((each) => (each.startsWith('check') ? each : `test_expect_success ${each}`)).join('\n'),
      settings,
    );
    return tests.map(
      ([title, body]) => inspection.match({ title: Buffer.from(title), body: Buffer.from(body) })?.at.line,
    );
  };
  t.same(
    lines(
      ['é a', 'é b'],
      [
        ['é', 'b'],
        ['é', 'a'],
        ['é', 'c'],
      ],
    ),
    [2, 1, undefined],
    'by title and body',
  );
  t.same(
    lines(
      ['t a', 'u b', 't a'],
      [
        ['t', 'a'],
        ['t', 'a'],
        ['t', 'a'],
      ],
    ),
    [1, 3, 1],
    'equal ones in source order',
  );
  t.same(
    lines(
      ['"n $n." "a $x b $y"'],
      [
        ['n 1.', 'a 1\n b '],
        ['n .', 'a  b 2'],
        ['n 1', 'a 1 b 2'],
        ['n 1.', 'a b '],
      ],
    ),
    [1, 1, undefined, undefined],
    'through expansions',
  );
  t.same(
    lines(
      ['"$1" "$2"', '"t $x" a'],
      [
        ['t 1', 'a'],
        ['t 1', 'b'],
      ],
    ),
    [2, 1],
    'the closest fit wins',
  );
  t.same(lines(['t - <<-\\EOT\n\ta\n\tEOT'], [['t', '\na\n']]), [1], 'a here-doc body comes after a newline');
  t.same(
    lines(['"in $1" "cd x && $2"', "check t 'a; b'"], [['in t', 'cd x && a; b']], { wrappers: ['check'] }),
    [2],
    'a wrapper may add to both',
  );
  t.same(
    lines(
      ['"$1" "$2"', '"$t" "$a\n$b"'],
      [
        ['t', 'a &&\nb'],
        ['t', 'a\nb'],
      ],
    ),
    [1, 2],
    'a flawed definition is not blamed for a sound body',
  );
  const many = Array.from({ length: 100 }, (_, index) => index);
  t.same(
    lines(
      many.map((n) => `"$a <${n}> $b" a`),
      many.flatMap((n) => [
        [`x <${n}> y`, 'a'],
        [`z <${n}> y`, 'a'],
      ]),
    ),
    many.flatMap((n) => [n + 1, n + 1]),
    'among many that look alike',
  );
});

t.test('a disable comment', async (t) => {
  const lines = (script) => inspect(script).findings.map(({ at }) => at.line);
  const body = (text) => `test_expect_success t '\n${text}\n'\n`;
  t.same(lines(body('a # chainlint-disable broken-chain\nb\nc')), [3], 'silences its own line');
  t.same(lines(body('# chainlint-disable broken-chain -- why\n(a\nb)\nc\nd')), [5], 'or, alone, the next command');
  t.same(
    lines(`# chainlint-disable broken-chain\n# why\n${body('a\nb')}${body('a\nb')}`),
    [8],
    'or the next definition',
  );
  t.same(
    lines('# chainlint-disable broken-chain\ntest_expect_success t - <<EOT\na\nb\nEOT'),
    [],
    'with its here-doc body',
  );
  t.same(
    lines(body('# chainlint-disable unchecked-loop, broken-chain\nfor x; do a\nb; done')),
    [],
    'for several rules',
  );
  t.same(
    lines(body('a # chainlint-disable unchecked-loop\nb "# chainlint-disable broken-chain"\nc')),
    [2, 3],
    'but no other rule, and not from a string',
  );
});

t.test('a rule has the level that the settings give', async (t) => {
  const script = "test_expect_success t 'a; for x; do a; done'";
  t.match(inspect(script, { rules: { 'broken-chain': 'warn', 'unchecked-loop': 'off' } }).findings, {
    length: 1,
    0: { rule: 'broken-chain', severity: 'warn' },
  });
});
