/** What --fix must leave, since the fix could turn a test green or break one that is right, and its near misses. */
import t from 'tap';
import { Checker } from '../../../../../plugin-chainlint/lint/check/checker.js';
import { fixFile } from '../../../../../plugin-chainlint/lint/fix/fix-file.js';
import { sourceOf } from '../../../../../plugin-chainlint/script/source/source.js';
import { scriptOf, SETTINGS } from '../../cases.js';
import { adviceIn, afterFix, checkFixes } from './fixed.js';

function checkLeft(name, bodies, settings) {
  t.test(name, async (t) => {
    for (const body of bodies) {
      const script = `${scriptOf(body)}test_done\n`;
      const explained = adviceIn(script, settings).some((advice) => /^no automatic fix, because .+; .+/.test(advice));
      t.same([explained, afterFix(script, settings)], [true, script], body);
    }
  });
}

checkLeft('a list whose failure does not fail the test', [
  'test -z "$(for f in a b; do grep error $f; done)"',
  'test "$(a; b)" = x',
  'export v=$(a; b)',
  'v=$(a; b) w=$(c)',
  'v=$(a; b) c',
  'c >"$(a; b)"',
  'diff <(a; b) f',
  '! { grep secret a; grep secret b; }',
  '! for f in a b; do c $f; done',
  '! (a; b) | c',
  'if a; b; then c; fi',
  'if for f in a b; do c $f; done; then d; fi',
  'while { a; b; }; do c || return 1; done',
  '{ a; b; } | c',
  'for f in a b; do c $f; done | sort',
  '{ a; b; } || c',
  '{ a; b; } || test_done',
  'for f in a b; do c $f; done || d',
  '{ { a; b; } & } && wait',
  '{ for f in a b; do c $f; done & } && wait',
  '{ a; b; s=$?; } && test $s = 1',
  'for f in a b; do c $f; done; test $? = 1',
  'for n in 1 2; do { a; b; } && break; done',
  'for n in 1 2; do { a; b; } || continue; c || return 1; done',
  'case x in x) a; b ;& y) c ;; esac',
  '{ a && return 0; } &&\nb &\nc',
  'cd sub &&\nb &\nc',
  'f () { a; b; } && ! f',
  'f () { for x; do a; done; } && test -z "$(f)"',
  'f () { a; b; } && test_when_finished f',
  'a\nb # chainlint-disable broken-chain\nc',
  '(set -e && { a && b; }; c)',
]);

checkLeft('a search whose output an enclosing command keeps', [
  '(grep a f; echo end) >actual && test_cmp expect actual',
  'x=$(grep a f; echo .) && test "$x" = .',
  'for f in a b; do grep x $f; done >actual && test_cmp expect actual',
  '{ if c; then diff a b; echo end; fi; } >actual && test_cmp expect actual',
]);

checkLeft('an if-then or an if-then-else', [
  'command -v x && have=1 || have=0',
  'command -v x &&\nhave=1 ||\nhave=0',
  'probe && have=1 || true',
  'probe && echo yes >f || echo no >f',
  'probe && touch yes || touch no',
  'grep -q x f && a || b',
  'test -f x && rm x || true',
  'a && return 1 || true',
  'a && false || true',
  'a && b || status=$?',
  'test -f x && rm x\nb',
  'a &&\ntest -f x &&\n\trm x\nb',
  'probe && have=1\nb',
  'if a; then test -f x && rm x; fi\nb',
  'v=$(test -f x && echo y)\nb',
  'for f; do test -f $f && rm $f; done',
  'for f; do [[ -f $f ]] && n=$((n + 1)); done',
  'sleep 1 && kill $pid &\nb',
  'cat fifo && touch seen &\nb',
]);

checkLeft('a command whose status is an answer', [
  ...[
    'read -d "" text <<EOF\nx\nEOF',
    'IFS= read -r line <file',
    '((i++))',
    '((n = 0))',
    'let i--',
    'n=$(expr $n - 1)',
    'n=$(grep -c x f)',
    'a | grep -v x >rest',
    'diff -u a b >patch',
    'path=$(command -v x)',
    'rm lock 2>/dev/null',
    '{ a && ((i++)); }',
    'kill $pid &&\nwait $pid',
  ].flatMap((command) => [`${command}\nb`, `for x\ndo\n${command}\ndone`]),
  // Were `a` joined, its failure would skip the `read` and go no further.
  'a\nread -d "" text <file\nb',
]);

checkLeft('a command that is meant to fail', [
  'ls nosuch 2>err\ngrep nosuch err',
  'ls nosuch >out 2>&1\ntest_cmp expect out',
  'ls nosuch &>"$log"\ngrep nosuch <$log',
  'out=$(ls nosuch 2>&1)\ncase $out in *nosuch*) ;; esac',
  'ls nosuch 2>err\necho done && test -s err',
  'ls nosuch 2>err\ntest "$(cat err)" = x',
  '(cd d && ls nosuch) 2>err\ncat err | grep nosuch',
  '{ ls nosuch; echo done; } 2>err && grep nosuch err',
  'try () { "$@" 2>err; } && try ls nosuch\ngrep nosuch err',
  'said () { grep "$1" err; } && ls nosuch 2>err\nsaid nosuch',
  'for f in a b; do ls $f 2>>err; done && grep a err',
  'prog --bad >out\ngrep -i usage out',
  'prog --bad # should fail\nb',
  '# This is expected to fail.\nprog --bad\nb',
]);

t.test('a title can show that a command with a checked message must succeed', async (t) => {
  const isFixed = (title, rest = 'grep old err') => {
    const script = `test_expect_success '${title}' '\nprog 2>err\n${rest}\n'\ntest_done\n`;
    return afterFix(script) !== script;
  };
  t.ok(isFixed('warns about the old name'));
  t.ok(isFixed('the old name succeeds', 'grep old err >lines && test_line_count = 1 lines'));
  t.notOk(isFixed('the old name'));
  t.notOk(isFixed('warns and exits with 1'));
  t.notOk(isFixed('warns about the old name', 'grep "fatal: old" err'));
  t.notOk(isFixed('succeeds on the second try', 'grep locked err && prog'));
});

checkLeft('a loop that a guard at its end would not fix', [
  'for x; do a || break; done',
  'for x; do a || continue; done',
]);

checkFixes(
  t,
  Object.fromEntries(
    Object.entries({
      'errors that must be absent are no sign of a failure': 'a 2>err@test_must_be_empty err',
      'a negated search of the errors is no sign of a failure': 'a 2>err@! grep x err',
      'a warning is no sign of a failure': 'a 2>err@grep warning err',
      'errors that are only shown are no sign of a failure': 'a 2>err@cat err',
      'errors that are overwritten are no sign of a failure': 'a 2>err@test_must_fail b 2>err && grep x err',
      'a failure that is already checked gets its &&': 'test_must_fail a 2>err@! b 2>err@grep x err',
    }).map(([title, body]) => [title, [body.replaceAll('@', '\n'), body.replaceAll('@', ' &&\n')]]),
  ),
);

const strict = { strict: true, programs: ['git'], rules: { 'bare-grep': 'off' } };
checkLeft(
  'a pipe that a file cannot replace',
  [
    ...[
      'sed 1q',
      'sed -n "/x/{p;q;}"',
      'awk "{ exit }"',
      'grep -q x',
      'grep -m1 x',
      'grep x >/dev/null',
      'unknown',
      'tr a b | head -1',
    ].map((reader) => `git a | ${reader}`),
    ...[
      'echo *',
      'echo ./*',
      'cat o*',
      'echo *t',
      'echo ?ut',
      'echo [a-z]*',
      'v=$(echo *)',
      'for f in "$d"/*; do b || return 1; done',
      'grep -r x .',
      'b .',
      'eval "set -- *"',
    ].map((later) => `git a | sort >actual && ${later}`),
    'cd "$TEST_DIRECTORY" && git a | sort',
    'git a $((n += 1)) | sort',
    'git diff --no-index a b | sort',
    '! { git a | sort; }',
    'echo "$(echo $(git a))" || b',
    'test "$(git a && echo yes)" = ""',
    'for x in $(git a); do b || return 1; done <file',
  ],
  strict,
);
checkLeft(
  'a lost status whose error message is checked',
  ['git bad 2>&1 | grep fatal', 'test "$(git bad 2>&1)" = oops', 'git bad 2>err | sort && grep x err'],
  strict,
);
checkLeft(
  'a search that test_grep would refuse',
  ['grep "" f', '! grep -s x f', '! grep x f 2>/dev/null', '! grep x *.log'],
  { strict: true },
);

checkFixes(t, {
  'a guard is added with the ; that done needs': [
    'for i in 1 2; do (true) done',
    'for i in 1 2; do (true) || return 1; done',
  ],
  'a guard is added with a space before done': ['for i in 1 2; do (a)done', 'for i in 1 2; do (a) || return 1; done'],
  'a guard is added with a space before a comment': [
    'for i; do (a)# why\ndone',
    'for i; do (a) || return 1 # why\ndone',
  ],
  'braces are added with the ; and the spaces that they need': ['{ a; b || (c)}', '{ a && { b || (c); } }'],
  'the commands after an arithmetic command are fixed': ['((i++))\na\nb', '((i++))\na &&\nb'],
  'the commands around a list that cannot be fixed are fixed': ['a\n! { b; c; }\nd', 'a &&\n! { b; c; } &&\nd'],
  'an arithmetic comparison gets its &&': ['((i == 1))\nb', '((i == 1)) &&\nb'],
  'a list at the end of a pipe is fixed': ['a | { b; c; }', 'a | { b && c; }'],
  'a list that is followed by a guard is fixed': [
    'for x; do { a; b; } || return 1; done',
    'for x; do { a && b; } || return 1; done',
  ],
  'a function whose calls must all succeed is fixed': ['f () { a; b; } && f && f', 'f () { a && b; } && f && f'],
  'a command on its own line is not taken for an if-then-else': [
    'test -f x &&\nrm y || true',
    'test -f x &&\n{ rm y || true; }',
  ],
  'what follows a job gets braces too': ['a &&\nb &\nc || d', 'a &&\n{ b & } &&\n{ c || d; }'],
});
checkFixes(
  t,
  { 'a missing && in a loop is fixed only together with the loop': 'for x; do a; b; done' },
  { rules: { 'unchecked-loop': 'off' } },
);
checkFixes(
  t,
  { 'but a guard needs no other fix': ['for x; do a; done; b', 'for x; do a || return 1; done; b'] },
  { rules: { 'broken-chain': 'off' } },
);
checkFixes(
  t,
  {
    'a glob that cannot match does not prevent the fix': [
      'git a | sed s/x/y/ && cat *.c',
      'git a >out && sed s/x/y/ <out && cat *.c',
    ],
    'a value that may be a lone newline gets a variable': [
      'test x = "$(git get a)" && test "" = "$(git get b)"',
      'output=$(git get a) && test x = "$output" && output=$(git get b) && test "" = "$output"',
    ],
    'a case pattern is no glob': [
      'git a | sort && case x in *) b ;; esac',
      'git a >out && sort <out && case x in *) b ;; esac',
    ],
    'a pipe in an argument is first assigned to a variable': [
      'test "$(git a | sort)" = x',
      'output=$(git a >out && sort <out) && test "$output" = x',
    ],
  },
  strict,
);

t.test('a fix that does not parse does not stop the fixes of other tests', async (t) => {
  const script = ['a; b', 'c; d', 'e; f'].map((body) => `test_expect_success t '${body}'\n`).join('');
  const { scope, files } = new Checker(SETTINGS).check(sourceOf('case.sh', Buffer.from(script)));
  const corrupt = (finding) =>
    finding.definition.body.text === 'c; d'
      ? { ...finding, fix: () => finding.fix().map((edit) => ({ ...edit, text: ' && fi' })) }
      : finding;
  t.equal(
    fixFile(files[0], scope, SETTINGS, (findings) => findings.map(corrupt)).after,
    script.replace('a; b', 'a && b').replace('e; f', 'e && f'),
  );
});
