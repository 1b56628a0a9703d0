/** What --fix must leave, since the fix could turn a test green or break one that is right, and its near misses. */
import t from 'tap';
import { Checker } from '../../../../../plugin-chainlint/lint/check/checker.js';
import { mend } from '../../../../../plugin-chainlint/lint/fix/mend.js';
import { sourceOf } from '../../../../../plugin-chainlint/script/source/source.js';
import { inspect, scriptOf, SETTINGS } from '../../cases.js';
import { checkFixes, mended } from './mended.js';

function checkLeft(name, bodies, settings) {
  t.test(name, async (t) => {
    for (const body of bodies) {
      const script = `${scriptOf(body)}test_done\n`;
      t.same([inspect(script, settings).findings.length > 0, mended(script, settings)], [true, script], body);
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

checkLeft('a search whose output a command round it keeps', [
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

const strict = { strict: true, programs: ['git'], rules: { 'bare-grep': 'off' } };
checkLeft(
  'a pipe that a file cannot stand for',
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
  'a search that test_grep would refuse',
  ['grep "" f', '! grep -s x f', '! grep x f 2>/dev/null', '! grep x *.log'],
  { strict: true },
);

checkFixes(t, {
  'a guard brings the ; that done needs': ['for i in 1 2; do (true) done', 'for i in 1 2; do (true) || return 1; done'],
  'and the blank': ['for i in 1 2; do (a)done', 'for i in 1 2; do (a) || return 1; done'],
  'also before a comment': ['for i; do (a)# why\ndone', 'for i; do (a) || return 1 # why\ndone'],
  'braces get theirs': ['{ a; b || (c)}', '{ a && { b || (c); } }'],
  'what follows an answer is mended': ['((i++))\na\nb', '((i++))\na &&\nb'],
  'and what surrounds a list that is left': ['a\n! { b; c; }\nd', 'a &&\n! { b; c; } &&\nd'],
  'a comparison is no answer': ['((i == 1))\nb', '((i == 1)) &&\nb'],
  'the end of a pipe counts': ['a | { b; c; }', 'a | { b && c; }'],
  'so does a guarded list': ['for x; do { a; b; } || return 1; done', 'for x; do { a && b; } || return 1; done'],
  'and a function that is only called plainly': ['f () { a; b; } && f && f', 'f () { a && b; } && f && f'],
  'a link on a line of its own is no else': ['test -f x &&\nrm y || true', 'test -f x &&\n{ rm y || true; }'],
  'what follows a job is fenced off too': ['a &&\nb &\nc || d', 'a &&\n{ b & } &&\n{ c || d; }'],
});
checkFixes(
  t,
  { 'a break in a loop waits for the guard': 'for x; do a; b; done' },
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
    'a glob that cannot match is no bar': ['git a | sed s/x/y/ && cat *.c', 'git a >out && sed s/x/y/ <out && cat *.c'],
    'a value that may be a lone newline gets a variable': [
      'test x = "$(git get a)" && test "" = "$(git get b)"',
      'output=$(git get a) && test x = "$output" && output=$(git get b) && test "" = "$output"',
    ],
    'a case pattern is no glob': [
      'git a | sort && case x in *) b ;; esac',
      'git a >out && sort <out && case x in *) b ;; esac',
    ],
    'a pipe in an argument is first given a link': [
      'test "$(git a | sort)" = x',
      'output=$(git a >out && sort <out) && test "$output" = x',
    ],
  },
  strict,
);

t.test('a fix that does not parse costs no other test its fixes', async (t) => {
  const script = ['a; b', 'c; d', 'e; f'].map((body) => `test_expect_success t '${body}'\n`).join('');
  const { scope, files } = new Checker(SETTINGS).check(sourceOf('case.sh', Buffer.from(script)));
  const spoil = (finding) =>
    finding.definition.body.text === 'c; d'
      ? { ...finding, fix: () => finding.fix().map((edit) => ({ ...edit, text: ' && fi' })) }
      : finding;
  t.equal(
    mend(files[0], scope, SETTINGS, (findings) => findings.map(spoil)).after,
    script.replace('a; b', 'a && b').replace('e; f', 'e && f'),
  );
});
