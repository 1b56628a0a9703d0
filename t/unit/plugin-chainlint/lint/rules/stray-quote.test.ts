import t from 'tap';
import { findingsOf, inspect } from '../../cases.js';

const NEXT = "\n\ntest_expect_success 'comes next' '\n\ttrue\n'\ntest_done\n";

/** `⚑` is just before the stray quote. */
function check(behaviour, marked, settings) {
  const script = marked.replace('⚑', '') + NEXT;
  const lines = marked.split('⚑')[0].split('\n');
  const wanted = marked.includes('⚑') ? [[lines.length, lines.at(-1).length + 1]] : [];
  const found = marked.includes('⚑') ? findingsOf('stray-quote', script, settings) : inspect(script, settings).findings;
  t.same(found.map(({ at }) => [at.line, at.column]).slice(0, 1), wanted, `${behaviour}: ${JSON.stringify(marked)}`);
}

const LAYOUTS = [
  (command) => `'greets the user' ' ${command} && false '`,
  (command) => `'setup' '${command} && false'`,
  (command) => `setup '\n\t${command} &&\n\tfalse\n'`,
  (command) => `PERL 'greets the user' '\n\ttrue &&\n\t${command}\n'`,
  (command) => `'greets the user' \\\n\t'true &&\n\t${command} &&\n\tfalse'`,
];

const CUT = [
  "echo ⚑'hello world' >actual",
  "echo ⚑'one two three' >actual",
  "echo ⚑'hello ' >actual",
  "echo ⚑' hello' >actual",
  "tr ⚑' ' _ <f",
  "cut -d⚑' ' -f1 f",
  "echo 'fine' ⚑'not fine' >f",
  "sed -e ⚑'s/a/b/;s/c/d/' f",
  "sed -e ⚑'s/a/b/; s/c/d/' f",
  "grep -E ⚑'a|b' f",
  "grep ⚑'|' f",
  "grep ⚑';' f",
  "echo ⚑'a&b' >f",
  "echo ⚑'a&&b' >f",
  "echo ⚑'a>b' >f",
  "grep ⚑'>' f",
  "grep ⚑'<html>' f",
  "grep ⚑'a #b' f",
  "check ⚑'<unset>'",
  "check \\\n\t\t⚑'$name <$mail>' f",
  "awk ⚑'{ print $1 }' f",
  "awk ⚑'$1>2' f",
  "echo ⚑'f(x)' >f",
  "echo ⚑'a\nb' >f",
  "sed ⚑'\n\t\ts/a/b/\n\t' f",
  "echo ⚑'{a,b}' >f",
  `echo ⚑'{"a": 1}' >f`,
];
const WHOLE = [
  "echo 'word' >f",
  "echo '' >f",
  "echo '$x' '\"$x y\"' >f",
  "echo '\\''a b; c'\\'' >f",
  "echo '\"'\"'a b'\"'\"' >f",
  "grep '^#x' f",
  "grep \"'a' and 'b'\" f",
  "find . -name '*.c'",
  "git log '@{1}' '${a:-b,c}'",
];
for (const layout of LAYOUTS) {
  for (const command of CUT) check('cut', `test_expect_success ${layout(command)}`);
  for (const command of WHOLE) check('whole', `test_expect_success ${layout(command)}`);
}

for (const [behaviour, script] of Object.entries({
  'an apostrophe in a title': "test_expect_success 'doesn⚑'t crash' '\n\ttrue\n'",
  'an apostrophe at the end of a word in a title': "test_expect_success 'the users⚑' files' '\n\ttrue\n'",
  'an apostrophe in a title after a prerequisite': "test_expect_success PERL 'doesn⚑'t crash' '\n\ttrue\n'",
  'a pair of quotes in a title': "test_expect_success 'reads ⚑'a b' well' 'true'",
  'an apostrophe in a comment': "test_expect_success 'a b' '\n\t# don⚑'t crash\n\tfalse\n'",
  'an apostrophe in the last word of a comment': "test_expect_success 'a b' '\n\ttrue && # it isn⚑'t\n\tfalse\n'",
  'an apostrophe at the end of a comment': "test_expect_success 'a b' '\n\t# the users⚑'\n\tfalse\n'",
  'an apostrophe in each of two comments': "test_expect_success 'a b' '\n\t# don⚑'t\n\ta &&\n\t# won't\n\tfalse\n'",
  'an apostrophe that extends the body into the next test': "test_expect_success 'a b' 'echo don⚑'t'",
  'a backslash does not escape an apostrophe': "test_expect_success 'a b' '\n\techo it\\⚑'s here\n'",
  'a pair of quotes at the end of a body': "test_expect_success 'a b' 'grep -E ⚑'a|b''",
  'a quoted space in a double-quoted body': 'test_expect_success "a b" "echo ⚑"hello world" >f && false"',
  'a quoted operator in a double-quoted body': 'test_expect_success "a b" "\n\tsed ⚑"s/a/b/;p" f &&\n\tfalse\n"',
  'a lazy prerequisite': "test_lazy_prereq P 'echo ⚑'a b' | grep c'",
  'a body may end in an expansion': "test_expect_success 'a b' 'test -f '$x\nLF='\n'",
  'a body may end in an unquoted word': "test_expect_success 'a b' 'test -f 'x\n# the users' files\nx='a b'",
  'a title may end in an expansion': "test_expect_success PERL 'reads '$x $y' && true'",
  'a call may be redirected': "test_expect_success 'a b' 'true ' 2>'a log'",
  'several calls may share a line': "test_expect_success 'a b' 'true'; test_expect_success c ' true '|| echo 'no'",
  'a call may be piped': "test_expect_success 'a b' 'true' | cut -d' ' -f1",
  'a comment with quotes may follow a call': "test_expect_success 'a b' ' true ' # the users' files, or 'x'",
  'a here-doc with quotes may follow a call': "test_expect_success 'a b' ' true '\ncat <<E\nusers' files\n'\nE",
  'a title may start with a newline': "test_expect_success PERL '\nreads' 'true'",
  'prerequisites may be quoted': "test_expect_success 'PERL PIPE' 'takes -n' ' true '",
}))
  check(behaviour, script);

check('a wrapper', "both 'a b' 'echo ⚑'c d' >f'", { wrappers: ['both'] });

t.test('the finding is the only one, and names the test that was meant', async (t) => {
  const { findings } = inspect(`test_expect_success 'greets' '\n\ta\n\tif echo 'b c'; then d; fi\n'\n`);
  t.same(
    findings.map(({ message, definition }) => [message, definition.title]),
    [["an apostrophe ends the body early: write it as '\\''", 'greets']],
  );
});

t.test('a # that loses its quotes hides the rest of its line', async (t) => {
  const rules = (body) => inspect(`test_expect_success t ${body}\n`).findings.map(({ rule }) => rule);
  t.same(rules(`'echo '#!/bin/sh' >f && false'`), ['stray-quote']);
  t.same(rules(`"echo "#x" >f && false"`), ['stray-quote']);
  for (const body of [`'grep '^#' f'`, `'grep "a '#'" f'`, `'a # the '#' sign'`, `'echo '\\''#'\\'' >f'`])
    t.same(rules(body), [], body);
});
