import t from 'tap';
import { inspect } from '../cases.js';

/** Probes that show only what they are given. */
const PROBES = {
  traced: false,
  hide: (commands) => commands,
  inOwnShell: (commands) => commands,
  late: 'late',
  push: (_, callee) => `push(${callee})`,
  pop: () => 'pop',
  failed: ({ id }, _, files) => `site=${id} files=<${files.join(' ')}>`,
  leaving: ({ id }) => `site=${id} files=<>`,
  testWrapper: { name: 'wrapper', resume: 'resume', keep: 'keep', kept: 'kept' },
  source: { locate: (file) => `locate(${file})`, located: 'located' },
};
const MARKS = { enter: () => '@', failed: '@!', negated: (index, words) => `@? ${words}`, probes: PROBES };

const prepare = (body, inspection = inspect('')) =>
  inspection.prepare({ title: Buffer.from(''), body: Buffer.from(body) }, undefined, MARKS);

function sitesIn(marked, site) {
  return [...(marked?.toString() ?? '').matchAll(/site=(\d+) files=<(.*?)>/g)].map(([, id, files]) => ({
    ...site(id),
    files,
  }));
}

function sitesOfBody(body) {
  const { marked, site } = prepare(body);
  return sitesIn(marked, site);
}

function probed(script) {
  const inspection = inspect(script);
  const marked = inspection.probe({ path: 'case.sh', content: Buffer.from(script) }, PROBES);
  const { site } = prepare('a && b', inspection);
  return sitesIn(marked?.content, site).map(({ link }) => link.text);
}

for (const [body, blamed] of Object.entries({
  'a && b': 'a, b',
  'a; b': 'b',
  'a || b': 'b',
  'a && b || c && d': 'c, d',
  'a || return 1; b': 'a, b',
  'a || return 0; b': 'b',
  'a || false; b': 'b',
  '(a || exit 1); b': 'b',
  'a & b': 'b',
  'if a; then b; return 1; fi; c': 'return 1, c',
  'while a; do b && c; done': 'c',
  'for x; do a && b || return 1; done': 'a, b',
  '! { a && b; }': '! { a && b; }',
})) {
  t.equal(probed(`f () { ${body}\n}`).join(', '), blamed, `in "${body}" the blame can fall on: ${blamed}`);
}

for (const [body, variables] of Object.entries({
  'a $x "${y:-$z}" ${#w} \'$no\' \\$no': 'x y z w',
  'a "$(b $x)" $((n + 1)) <<E\n$y\nE': 'n y x',
  'a $RANDOM $LINENO ${x:=1} $((i += 1)) $i $y': 'y',
  'a $(for i in 1; do b $i; done) $x': 'x',
  'x=1 y=$x a $z': 'z',
  'for i in 1; do while read -r -d d j k; do a || return 1; done || return 1; done': 'i j k',
})) {
  t.equal(sitesOfBody(body)[0].variables.join(' '), variables, `${JSON.stringify(body)} is shown with: ${variables}`);
}

for (const [body, files] of Object.entries({
  'grep -q x a b': 'a b',
  '! grep -e x -A 3 -- -a': '-a',
  'grep -iex a': 'a',
  'grep --label y x <a': 'a',
  'grep -e --label a': 'a',
  'grep -- --exclude a': 'a',
  'grep --max-count 1 --regexp=x a': 'a',
  'grep $options x "$dir/a"': '"${dir-}/a"',
  'a | grep $options x': '',
  'cat a | grep x': 'a',
  'grep x <a': 'a',
  'x=$(grep y a 2>err)': 'a err',
  'a $x >$y 2>>*.log 3>no </no': '"${y-}" \\*.log',
  'a $x >"$(b)" 2>&1': '',
  'test $(wc -l <a) = 1': 'a',
})) {
  t.equal(sitesOfBody(body)[0].files, files, `"${body}" shows the files: ${files}`);
}

const HELPERS = 'f () { a; }\ng () { b; }\n';
for (const [rest, left] of Object.entries({
  'test_expect_success "the type is set" "type tar >/dev/null"': 'a b',
  "test_expect_success 'a bool (set)' 'echo \"type $x\" ${type} $y'": 'a b',
  "test_expect_success 'all' 'set >all'": '',
  'export -f f': 'a b',
  "test_expect_success t 'declare -f g >out'": 'a',
  'x=$(type f)': 'b',
  'typeset -f "$name"': '',
  'set -a': 'a b',
  'set | sort': '',
  'echo "${BASH_SOURCE[0]}"': 'a b',
  'h () { a | b && test ${PIPESTATUS[0]}; }': 'a b',
  'if true': '',
  'true # set | sort; type f': 'a b',
  "test_expect_success t 'true # then set; type f'": 'a b',
  'my_test t \'eval "type f"\'': 'b',
  'git config set': 'a b',
  'test "$x" = "set"': 'a b',
  'command -V g': 'a',
  'set -o verbose': '',
  'h () { c; } # PIPESTATUS': 'a b c',
  'h () { c # not ulimit or test_expect_success\n}': 'a b c',
  'h () { ulimit -n 9; }; i () { h; }; j () { c # unlike h\n}': 'a b c',
  "h () { perl -e 'print $_'; }": "a b perl -e 'print $_'",
  "h () { eval 'echo $_'; }": 'a b',
  'h () { trap c DEBUG; }; i () { c DEBUG; }': 'a b c DEBUG',
})) {
  t.equal(probed(HELPERS + rest).join(' '), left, `after "${rest}" the probed commands are: ${left}`);
}

t.same(
  [
    'test "$a" = ${b#x}',
    'test $? = 1',
    'test "$(a)"',
    'test $((a)) = 1',
    'test $RANDOM',
    'test ${a:=1}',
    'test "a\nb"',
  ].map((body) => prepare(body).marked.includes('wrapper')),
  [false, true, true, true, true, true, true],
  'no word is expanded twice if that could be told',
);
t.same(
  ['. ./a', '. "$a"', '. $a', '. ./a | b', '. ./a &\nb', 'f () { . ./a; }'].map((body) =>
    Boolean(prepare(body).marked?.includes('locate(')),
  ),
  [true, true, false, false, false, false],
  'the runner is asked about a sourced file only where nothing else can be asking',
);
