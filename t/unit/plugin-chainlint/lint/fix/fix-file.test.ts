import t from 'tap';
import { checkFixes } from './fixed.js';

checkFixes(t, {
  'adds && before a newline': ['a\nb\nc', 'a &&\nb &&\nc'],
  'replaces a semicolon with &&': ['a; b ;c;d;\ne', 'a && b && c && d &&\ne'],
  'adds && before a comment': ['a # why\n# more\nb', 'a && # why\n# more\nb'],
  'adds && on the line that starts a here-doc': ['cat <<E >f\nx\nE\nb', 'cat <<E >f &&\nx\nE\nb'],
  'adds && after a command with a line continuation': ['a \\\n  x\nb', 'a \\\n  x &&\nb'],
  'reuses a trailing space before the &&': ['a \nb', 'a &&\nb'],
  'adds && inside substitutions and compound commands': [
    'x=$(a; b) && if c; then d\ne; fi',
    'x=$(a && b) && if c; then d &&\ne; fi',
  ],
  'a later || gets braces': ['a\nb || c\nd', 'a &&\n{ b || c; } &&\nd'],
  'a later || gets braces even where no rule would report it': ['(a; b && c || d)', '(a && { b && c || d; })'],
  'a later || return 1 gets no braces': ['a\nb || return 1', 'a &&\nb || return 1'],
  'a later & gets braces': ['(a\nb &\nc)', '(a &&\n{ b & } &&\nc)'],
  'a loop gets || return 1': ['for x; do a; done', 'for x; do a || return 1; done'],
  'a loop in a subshell gets || exit 1': [
    '(while a\ndo\nb <<E # why\nE\ndone)',
    '(while a\ndo\nb <<E || exit 1 # why\nE\ndone)',
  ],
  'nested loops are both guarded': [
    'for x; do for y; do a; done\nb || c; done',
    'for x; do for y; do a || return 1; done &&\n{ b || c; } || return 1; done',
  ],
  'a wait that only sleeps is guarded': ['until a; do sleep 1; done', 'until a; do sleep 1 || return 1; done'],
  'a dangling && is dropped': ['a &&\nb && # why', 'a &&\nb # why'],
  'a dangling && becomes a semicolon if a keyword needs one': [
    '{ a && } && (b &&) && if c && then d &&\nfi',
    '{ a; } && (b) && if c; then d\nfi',
  ],
  'a bypassing || gets braces': ['a &&\nb | c || d || e &&\nf', 'a &&\n{ b | c || d || e; } &&\nf'],
  'a background command gets braces': ['a &&\nb &\nc', 'a &&\n{ b & } &&\nc'],
  'a background command at the end of a body gets braces': ['a &&\nb || false &', 'a &&\n{ b || false & }'],
  'does not fix a body with an unclosed here-doc': 'a\ncat <<E\nx',
  'does not fix a body with a syntax error': 'a\nb\nfi',
  'does not fix a body with a dangling pipe': 'a\nb |',
  'does not fix a retry loop': 'for n in 1 2; do a && break\nsleep 1; done',
  'does not fix a polling loop': 'until a; do b\nc; done',
  'does not fix a loop that sleeps': 'for n in 1 2; do sleep 1 && a; done',
  'does not fix a loop that selects some of its items': 'for f; do test -f $f && echo $f; done',
  'does not fix a loop that starts jobs': 'for x; do a & done',
  'does not fix an if-then-else written with && and ||': 'test -f x && v=1 || v=2',
  'does not fix an if-then that assigns a variable': 'test -f x && v=1\n[[ -f y ]] && w=1\nb',
  'fixes a check with an assignment on the next line': ['test -f x &&\nv=1\nb', 'test -f x &&\nv=1 &&\nb'],
  'does not fix a command followed by ; true': '{ a; true; } && (b; :)',
  'nothing more is sent to the background with a job that is waited for': [
    'v=1\na && b &\np=$! && wait $p',
    'v=1 &&\n{ a && b & } &&\np=$! && wait $p',
  ],
  'does not fix a finding that a comment disables': 'a # chainlint-disable broken-chain\nb',
});

const strict = { strict: true, programs: ['git'] };
checkFixes(
  t,
  {
    'a masked-break finding gets its &&': ['(a; b) && if c; then d; false; fi', '(a && b) && if c; then d; false; fi'],
    'a masked loop is guarded': ['for x; do (a || exit 1); done', 'for x; do (a || exit 1) || return 1; done'],
    'grep becomes test_grep': [
      'grep -e x f && ! grep y <f && grep z< f',
      'test_grep -e x f && test_grep ! y f && test_grep z f',
    ],
    'grep is kept if its file is not last, or after an assignment': 'grep x f -i && LC_ALL=C grep x f',
    'a test for no output uses a file': ['[ -z "$(git a 2>&1)" ]', 'git a >out 2>&1 && test_must_be_empty out'],
    'the new file has a name that the script does not use': [
      'test "$(git a)" = "" && cat OUT out2',
      'git a >out3 && test_must_be_empty out3 && cat OUT out2',
    ],
    'a test for no output uses a variable if a new file could be noticed': [
      'test -z "$(git status)"',
      'output=$(git status) && test -z "$output"',
    ],
    'substitutions are assigned first': [
      'a &&\n\t! test $(git a)x = "`git b`"',
      'a &&\n\toutput=$(git a) &&\n\toutput2=`git b` &&\n\t! test ${output}x = "$output2"',
    ],
    'nested substitutions are assigned from the outside in': [
      'echo $(git a $(git b))',
      'output=$(output2=$(git b) && git a $output2) && echo $output',
    ],
    'an export comes after the assignment': ['export v="$(git a)"', 'v="$(git a)" && export v'],
    'a pipe becomes a file': ['git a 2>&1 | sort | uniq >f', 'git a >out 2>&1 && sort <out | uniq >f'],
    'a negation stays with the reader': ['! git a | test_cmp b -', 'git a >out && ! test_cmp b - <out'],
    'a reader that needs the pipe keeps it': 'git a | head -1 && git b | while read x; do c || return 1; done',
    'does not fix a count that may be 0': 'test $(git a | grep -c x) = 0',
    'does not fix a program whose errors are discarded': 'git a 2>/dev/null | b && echo $(git a 2>/dev/null)',
    'does not fix a substitution in a condition': 'if test "$(git a)" = x; then b; fi',
    'does not fix a substitution on the right side of ||': 'a || echo $(git a)',
    'does not fix a substitution in a default value, which may never be needed': 'echo ${v:-$(git a)}',
    'does not fix a substitution in a here-doc': 'cat <<E\n$(git a | b)\nE',
  },
  strict,
);

const whole = (script) => script;
const test = (body) => `test_expect_success t ${body}\n`;
checkFixes(
  t,
  {
    'double quotes get escapes': [
      test('"echo \\$(git $x) \\"\\$(git b)\\""'),
      test('"output=\\$(git $x) && output2=\\$(git b) && echo \\$output \\"\\$output2\\""'),
    ],
    'adds && after an escaped quote in a single-quoted body': [
      test("'a '\\''x'\\''\nb'"),
      test("'a '\\''x'\\'' &&\nb'"),
    ],
    'copies an escaped quote when it moves a substitution': [
      test("'echo $(git '\\''x'\\'')'"),
      test("'output=$(git '\\''x'\\'') && echo $output'"),
    ],
    'adds && after an expansion between quotes': [test("'a '$x'\nb'"), test("'a '$x' &&\nb'")],
    'an && that is added outside the quotes of a body is quoted': [test("a$x'\nb'\\;c"), test("a$x' &&\nb'' && 'c")],
    'escapes in $quotes stay': [test("$'a\\nb'"), test("$'a &&\\nb'")],
    'a here-doc that expands gets escapes': [
      test('- <<-E\n\ta &&\n\techo \\$(git a)\n\tE'),
      test('- <<-E\n\ta &&\n\toutput=\\$(git a) &&\n\techo \\$output\n\tE'),
    ],
    'does not fix a command that is only an expansion': test('"$setup\nb"'),
    'CRLF, a byte-order mark and Latin-1 stay': [
      "\xef\xbb\xbftest_expect_success t '\r\n\xe9\r\necho $(git a)\r\n'",
      "\xef\xbb\xbftest_expect_success t '\r\n\xe9 &&\r\noutput=$(git a) &&\r\necho $output\r\n'",
    ],
    'a helper is chained': [`f () {\na 'x'\nb\n}\n${test('f')}`, `f () {\na 'x' &&\nb\n}\n${test('f')}`],
    'does not fix a helper that a test negates': `f () { a; b; }\n${test('f')}${test("'! f'")}`,
    'does not fix a helper that is passed to another command': `f () { a; b; }\n${test("'test_must_fail f'")}`,
    'does not fix a helper that another helper calls as a condition': `f () { a; b; }\ng () { if f; then c; fi; }\n${test('g')}`,
    'does not fix a helper whose name is built at run time': `check_a () { a; b; }\n${test('"! check_$x"')}`,
    'does not fix a helper whose callers are unknown': 'f () { a; b; }\n',
    'does not fix a prerequisite, because its tests could be skipped': `test_lazy_prereq P 'a; b'\n${test('true')}`,
    'no && is added before a helper that reads the status': `was () { test $? = $1; }\n${test("'a; was 1'")}`,
    'adds no && after a helper whose last command can fail without an error': `n () { read -d '' x; }\n${test("'n; a'")}`,
    'adds no file that a glob in a helper would match': `f () { echo o*; }\n${test("'git a | sort && f'")}`,
    'adds no file that a glob between tests would match': `${test("'git a | sort'")}for f in ???; do :; done\n`,
    'a program that changes the shell keeps its pipe': `git () { cd sub; }\n${test("'git | sort'")}`,
    "the script's own test_grep may mean something else": `test_grep () { grep "$1" log; }\n${test("'grep x f'")}`,
    'does not fix a file that does not parse': `${test("'a; b'")}fi\n`,
    'a helper that the library lacks is not offered': [
      `test_expect_success () { :; }\n${test(`'grep x f && test -z "$(git a)"'`)}`,
      `test_expect_success () { :; }\n${test(`'grep x f && output=$(git a) && test -z "$output"'`)}`,
    ],
  },
  strict,
  whole,
);
