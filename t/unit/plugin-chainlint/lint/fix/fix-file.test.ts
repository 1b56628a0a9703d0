import t from 'tap';
import { checkFixes } from './fixed.js';

checkFixes(t, {
  'a newline gets its &&': ['a\nb\nc', 'a &&\nb &&\nc'],
  'a semicolon becomes one': ['a; b ;c;d;\ne', 'a && b && c && d &&\ne'],
  'it goes before a comment': ['a # why\n# more\nb', 'a && # why\n# more\nb'],
  'it goes on the line of a here-doc': ['cat <<E >f\nx\nE\nb', 'cat <<E >f &&\nx\nE\nb'],
  'it follows a spliced command': ['a \\\n  x\nb', 'a \\\n  x &&\nb'],
  'it takes a trailing blank as its own': ['a \nb', 'a &&\nb'],
  'at any depth': ['x=$(a; b) && if c; then d\ne; fi', 'x=$(a && b) && if c; then d &&\ne; fi'],
  'a later || gets braces': ['a\nb || c\nd', 'a &&\n{ b || c; } &&\nd'],
  'also where no rule would see it': ['(a; b && c || d)', '(a && { b && c || d; })'],
  'but not a guard': ['a\nb || return 1', 'a &&\nb || return 1'],
  'a later & gets braces': ['(a\nb &\nc)', '(a &&\n{ b & } &&\nc)'],
  'a loop returns': ['for x; do a; done', 'for x; do a || return 1; done'],
  'a loop in a subshell exits': [
    '(while a\ndo\nb <<E # why\nE\ndone)',
    '(while a\ndo\nb <<E || exit 1 # why\nE\ndone)',
  ],
  'nested loops are both guarded': [
    'for x; do for y; do a; done\nb || c; done',
    'for x; do for y; do a || return 1; done &&\n{ b || c; } || return 1; done',
  ],
  'a wait that only sleeps is guarded': ['until a; do sleep 1; done', 'until a; do sleep 1 || return 1; done'],
  'a dangling && is dropped': ['a &&\nb && # why', 'a &&\nb # why'],
  'or leaves the semicolon that a keyword needs': [
    '{ a && } && (b &&) && if c && then d &&\nfi',
    '{ a; } && (b) && if c; then d\nfi',
  ],
  'a bypassing || gets braces': ['a &&\nb | c || d || e &&\nf', 'a &&\n{ b | c || d || e; } &&\nf'],
  'a background command gets braces': ['a &&\nb &\nc', 'a &&\n{ b & } &&\nc'],
  'also at the end': ['a &&\nb || false &', 'a &&\n{ b || false & }'],
  'a body with an unclosed here-doc is left': 'a\ncat <<E\nx',
  'so is one with a syntax error': 'a\nb\nfi',
  'and one with a dangling pipe': 'a\nb |',
  'a retry loop is left': 'for n in 1 2; do a && break\nsleep 1; done',
  'so is a polling loop': 'until a; do b\nc; done',
  'and one that sleeps': 'for n in 1 2; do sleep 1 && a; done',
  'and one that picks': 'for f; do test -f $f && echo $f; done',
  'and one that starts jobs': 'for x; do a & done',
  'an if-then-else of operators is left': 'test -f x && v=1 || v=2',
  'so is an if-then that assigns': 'test -f x && v=1\n[[ -f y ]] && w=1\nb',
  'but not a check with an assignment on the next line': ['test -f x &&\nv=1\nb', 'test -f x &&\nv=1 &&\nb'],
  'a command followed by ; true is left': '{ a; true; } && (b; :)',
  'nothing more is sent to the background with a job that is waited for': [
    'v=1\na && b &\np=$! && wait $p',
    'v=1 &&\n{ a && b & } &&\np=$! && wait $p',
  ],
  'a silenced finding is left': 'a # chainlint-disable broken-chain\nb',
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
    'not when the file is not last, or after an assignment': 'grep x f -i && LC_ALL=C grep x f',
    'a test for no output uses a file': ['[ -z "$(git a 2>&1)" ]', 'git a >out 2>&1 && test_must_be_empty out'],
    'whose name the script does not use': [
      'test "$(git a)" = "" && cat OUT out2',
      'git a >out3 && test_must_be_empty out3 && cat OUT out2',
    ],
    'but a variable where a file would show': ['test -z "$(git status)"', 'output=$(git status) && test -z "$output"'],
    'substitutions are assigned first': [
      'a &&\n\t! test $(git a)x = "`git b`"',
      'a &&\n\toutput=$(git a) &&\n\toutput2=`git b` &&\n\t! test ${output}x = "$output2"',
    ],
    'nested ones from the outside in': [
      'echo $(git a $(git b))',
      'output=$(output2=$(git b) && git a $output2) && echo $output',
    ],
    'an export comes after the assignment': ['export v="$(git a)"', 'v="$(git a)" && export v'],
    'a pipe becomes a file': ['git a 2>&1 | sort | uniq >f', 'git a >out 2>&1 && sort <out | uniq >f'],
    'a negation stays with the reader': ['! git a | test_cmp b -', 'git a >out && ! test_cmp b - <out'],
    'a reader that needs the pipe keeps it': 'git a | head -1 && git b | while read x; do c || return 1; done',
    'a count that may be 0 is left': 'test $(git a | grep -c x) = 0',
    'so is a program whose errors are discarded': 'git a 2>/dev/null | b && echo $(git a 2>/dev/null)',
    'a condition is left': 'if test "$(git a)" = x; then b; fi',
    'so is the right side of ||': 'a || echo $(git a)',
    'and a default value, which may never be needed': 'echo ${v:-$(git a)}',
    'and a here-doc': 'cat <<E\n$(git a | b)\nE',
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
    'a quote in single quotes is passed': [test("'a '\\''x'\\''\nb'"), test("'a '\\''x'\\'' &&\nb'")],
    'and copied': [test("'echo $(git '\\''x'\\'')'"), test("'output=$(git '\\''x'\\'') && echo $output'")],
    'an expansion between quotes is passed': [test("'a '$x'\nb'"), test("'a '$x' &&\nb'")],
    'text outside quotes gets its own': [test("a$x'\nb'\\;c"), test("a$x' &&\nb'' && 'c")],
    'escapes in $quotes stay': [test("$'a\\nb'"), test("$'a &&\\nb'")],
    'a here-doc that expands gets escapes': [
      test('- <<-E\n\ta &&\n\techo \\$(git a)\n\tE'),
      test('- <<-E\n\ta &&\n\toutput=\\$(git a) &&\n\techo \\$output\n\tE'),
    ],
    'a command that is only an expansion is left': test('"$setup\nb"'),
    'CRLF, a byte-order mark and Latin-1 stay': [
      "\xef\xbb\xbftest_expect_success t '\r\n\xe9\r\necho $(git a)\r\n'",
      "\xef\xbb\xbftest_expect_success t '\r\n\xe9 &&\r\noutput=$(git a) &&\r\necho $output\r\n'",
    ],
    'a helper is chained': [`f () {\na 'x'\nb\n}\n${test('f')}`, `f () {\na 'x' &&\nb\n}\n${test('f')}`],
    'but not one that a test negates': `f () { a; b; }\n${test('f')}${test("'! f'")}`,
    'nor one that is handed on': `f () { a; b; }\n${test("'test_must_fail f'")}`,
    'nor one that another calls as a condition': `f () { a; b; }\ng () { if f; then c; fi; }\n${test('g')}`,
    'nor one whose name is put together': `check_a () { a; b; }\n${test('"! check_$x"')}`,
    'nor one whose callers are out of sight': 'f () { a; b; }\n',
    'nor a prerequisite, whose tests would be skipped': `test_lazy_prereq P 'a; b'\n${test('true')}`,
    'no && is added before a helper that reads the status': `was () { test $? = $1; }\n${test("'a; was 1'")}`,
    'a helper that ends in an answer is left': `n () { read -d '' x; }\n${test("'n; a'")}`,
    'a glob in a helper sees a new file': `f () { echo o*; }\n${test("'git a | sort && f'")}`,
    'so does one between tests': `${test("'git a | sort'")}for f in ???; do :; done\n`,
    'a program that changes the shell keeps its pipe': `git () { cd sub; }\n${test("'git | sort'")}`,
    "the script's own test_grep may mean something else": `test_grep () { grep "$1" log; }\n${test("'grep x f'")}`,
    'a file that does not parse is left': `${test("'a; b'")}fi\n`,
    'a helper that the library lacks is not offered': [
      `test_expect_success () { :; }\n${test(`'grep x f && test -z "$(git a)"'`)}`,
      `test_expect_success () { :; }\n${test(`'grep x f && output=$(git a) && test -z "$output"'`)}`,
    ],
  },
  strict,
  whole,
);
