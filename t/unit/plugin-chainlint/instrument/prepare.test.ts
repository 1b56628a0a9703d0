import t from 'tap';
import chainlint from '../../../../plugin-chainlint/index.js';
import { inspect, SETTINGS } from '../cases.js';

const MARKS = { enter: (index) => `@${index}`, failed: '@!', negated: (index, words) => `@? ${words}` };

/** Prepares `body` as the test called t of `script`. */
function prepare(body, script = '', settings = {}, inspection = inspect(script, settings)) {
  const test = { title: Buffer.from('t'), body: Buffer.from(body) };
  return inspection.prepare(test, inspection.match(test), MARKS);
}

for (const [check, bodies] of Object.entries({
  plain: ['a', '\n\ta &&\n\t! b | c;\n', '{ a || b; } && (c; d)', 'cat <<E &&\nx\nE\nb'],
  none: ['', '\n# nothing\n'],
  grouped: [
    'a || b',
    'a && b || return 1',
    'a && b || { echo why; false; }',
    'a &\nb && c',
    'a\ntest $? = 1',
    'a; false',
    'a\nexit 1',
    'a || return 0\nb',
    'a # chainlint-disable broken-chain\nb',
  ],
  isolated: [
    'a\nb',
    'a && b || c',
    'a && b &',
    'a; b && { c; false; }',
    'a; return 0',
    'a; false || true',
    'a &&',
    'if a',
    '('.repeat(500),
  ],
})) {
  t.same(
    bodies.filter((body) => prepare(body).check !== check),
    [],
    `the bodies whose check is ${check}`,
  );
}
t.match(prepare('cat <<E\nx'), { check: 'isolated', unclosedHeredoc: true }, 'an unclosed here-doc is named');
t.equal(
  prepare('a; b', '', { rules: { 'broken-chain': 'warn' } }).check,
  'grouped',
  'a mere warning does not fail the check',
);
t.equal(
  prepare('a; b && c || d', '', { rules: { 'broken-chain': 'off' } }).check,
  'isolated',
  'one rule that is off does not excuse another',
);
t.equal(
  prepare('a; b', '# chainlint-disable broken-chain\ntest_expect_success t "$1"').check,
  'grouped',
  'a comment before the definition counts',
);

for (const [behaviour, [body, marked]] of Object.entries({
  'one command needs no mark': ['(a)', undefined],
  'a mark stands right before its link': ['cat <<E && # why\nx\nE\n\tb', 'cat <<E && # why\nx\nE\n\t@1 && b'],
  'brackets share the mark of their first link': ['a && (b && c)', 'a && @1 && (b && @2 && c)'],
  'brackets whose redirection may fail get their own mark': ['{(a); } >f', '{ @1 && @1; (a); } >f'],
  'a guard reports the failure before it': [
    'for x; do a || return 1; done',
    'for x; do @1 && @1; a || @! || return 1; done',
  ],
  'any other right side is a link': ['a || b', 'a || @1 || b'],
  'a guarded while loop reports its own position again before its condition': [
    'while a; do b || exit; done',
    'while @0 && @0; a; do @1 && @1; b || @! || exit; done',
  ],
  'a condition gets no marks': [
    'if a && b; then ! (a && b); fi',
    'if a && b; then @1 && @1; ! ( { a || @? a; } && { b || @? b; }); fi',
  ],
  'substitutions, functions and earlier commands of a pipe get no marks inside': [
    '(a && b) | c $(a && b) && f () { a && b; }',
    '(a && b) | c $(a && b) && @1 && f () { a && b; }',
  ],
  'background chains get no marks inside': ['a && (b && c) &', undefined],
  'under pipefail, a pipeline gets no marks inside': [
    'set -o pipefail && a | (b && c)',
    'set -o pipefail && @1 && a | (b && c)',
  ],
  "Perl's $_ gets marks": ['a && perl -e \'print $_\' "\\$_"', 'a && @1 && perl -e \'print $_\' "\\$_"'],
})) {
  t.equal(prepare(body).marked?.toString(), marked, behaviour);
}

t.test('a link that cannot hang only sets a variable, unless that could be lost or seen', async (t) => {
  const marks = { ...MARKS, light: { enter: (index) => `+${index}`, pass: (index) => `=${index}` } };
  const marked = (body, script = '') =>
    inspect(script)
      .prepare({ title: Buffer.from(''), body: Buffer.from(body) }, undefined, marks)
      .marked.toString()
      .match(/[@+=](?=\d)/g)
      .at(-1);
  const quick = ['x=$((y + 1))', '! test "$x" = y', 'echo "$x" >"$f"', 'read -r x <f', 'cd d', '{ a; :; }', '>f'];
  const slow = ['b', 'x=$(b)', 'echo `b`', 'read x', 'read x <&3', 'echo | :', '(a && :)', 'a | { b && :; }', 'x=$?'];
  t.same(
    [...quick, ...slow].filter((link) => marked(`a && ${link}`) !== (quick.includes(link) ? '=' : '+')),
    [],
  );
  t.same(
    [
      'mkfifo f',
      'trap a EXIT',
      'eval "echo () { b; }"',
      'test_eval_ () { (eval "$1"); }',
      'set -x',
      'set -a',
      'set >all',
      '#!/bin/sh -x',
      'git reset -x',
    ].map((script) => marked('a && echo >f', script)),
    ['+', '+', '+', '+', '@', '@', '@', '@', '='],
  );
});

const helpers = 'inner () { return ${PIPESTATUS[0]}; }\nouter () { inner; }';
for (const body of [
  'a && cd "$_"',
  "a && eval 'cd $_'",
  'a | b && test ${PIPESTATUS[0]} = 1',
  '(ulimit -n 5 && a)',
  'a | b && outer',
  'a && fi',
]) {
  const { marked, link } = prepare(body, helpers);
  t.same([marked, link(0)], [undefined, undefined], `${body} is left unmarked, and no link is guessed`);
}

t.test('unsafe code is followed through any chain of helpers, whatever their names', async (t) => {
  const chain = Array.from({ length: 3000 }, (_, index) => `lib::h${index + 1} () { lib::h${index}; }\n`).join('');
  const inspection = inspect(`lib::h0 () { ulimit -n 9; }\n${chain}other () { :; }\n`);
  const isMarked = (body) => prepare(body, '', {}, inspection).marked !== undefined;
  t.same(['a && lib::h3000', 'a && other'].map(isMarked), [false, true]);
});

t.test("scripts share their library's unsafe functions, but not each other's", async (t) => {
  const directory = t.testdir({ 'lib.sh': 'limited () { ulimit -n 9; }\nshared () { own; }' });
  const plugin = chainlint(SETTINGS);
  const marked = (own) => {
    const content = Buffer.from(`. ./lib.sh\nown () { ${own}; }`);
    const inspection = plugin.inspect({ path: `${directory}/t.sh`, content }, []);
    return ['a && limited', 'a && shared'].map((body) => prepare(body, '', {}, inspection).marked !== undefined);
  };
  t.same([...marked('limited'), ...marked(':')], [false, false, false, true]);
});

t.test('DEBUG is unsafe only after a trap on its line', async (t) => {
  const isMarked = (body) => prepare(body).marked !== undefined;
  t.same(['a && trap b DEBUG', 'trap b EXIT &&\necho DEBUG'].map(isMarked), [false, true]);
});

t.test('a helper that a body defines counts from then on', async (t) => {
  const inspection = inspect('');
  const isMarked = (body) => prepare(body, '', {}, inspection).marked !== undefined;
  t.same(['a && last', 'last () { echo $_; }', 'a && last'].map(isMarked), [true, false, false]);
});

function links(body, script) {
  const { link } = prepare(body, script);
  return [0, 1, 2]
    .flatMap((index) => link(index) ?? [])
    .map(({ text, at }) => (at ? `${at.line}:${at.column} ${text}` : text));
}

t.same(
  links("\na 'é' &&\n\tb\n", "test_expect_success t '\na '\\''é'\\'' &&\n\tb\n'"),
  ["2:1 a '\\''é'\\''", '3:2 b'],
  'a link is shown as the file has it',
);
t.same(
  links('a "1\n2" &&\nx y && b $z', 'test_expect_success t "a \\"$v\\" &&\n$c && b \\$z"'),
  ['1:24 a \\"$v\\"', '2:1 x y', '2:7 b \\$z'],
  'expansions do not move it',
);
t.same(
  links('\na &&\nb', 'test_expect_success t - <<-\\E\n\ta &&\n\tb\nE\n'),
  ['2:2 a', '3:2 b'],
  'nor do the tabs of a here-doc',
);
t.same(links('a b', 'test_expect_success t "a b"'), ['1:24 a b'], 'a lone command is link 0');
t.same(links('a && b', 'test_expect_success t "$1"'), ['a', 'b'], 'a body built at run time has no place');
t.same(
  links('cat <<E |\nx\nE\nb &&\nif a\nthen b\nfi'),
  ['cat <<E | ...', 'if a ...', 'b'],
  'only the head of a long command is shown',
);
