import t from 'tap';
import { checkScripts, findingsOf } from '../../cases.js';

const strict = { strict: true };
checkScripts(
  t,
  'unchained-helper',
  {
    'a missing &&': 'f () {\na⚑\nb\n}',
    'a loop': 'f () (\nfor x; do a;⚑ done\n)',
    'a loop that breaks on failure': 'f () {\nfor x; do check $x || break;⚑ done\n}',
    'a loop that breaks on failure before its last command':
      'f () {\nfor x; do check || { echo >&2 no; break; } && n=1;⚑ done\n}',
    'a loop that continues on failure': 'f () {\nfor x; do test -f $x || continue;⚑ done\n}',
    'a break that only ends the loop is not reported':
      'f () {\nwhile a; do test $n -lt 5 || break; done && while :; do step || break; done\n}',
    'an || that hides earlier failures': 'function f { a && b ||⚑ c; }',
    'a lazy prerequisite': "test_lazy_prereq P '\na⚑\nb &&⚑\n'",
    'a nested function, once': 'f () {\ng () { a;⚑ b; } && g\n}',
    'lines with no failure to lose': 'f () {\nlocal x\nx=$1; shift\ntest -n "$1" && y=$1\ntest $x = 1 && a || b\n}',
    'a message or the end of the script needs no &&':
      'f () {\ncase $1 in -*) BUG why ;; *) echo >&2 note ;; esac\nb\n}',
    'an assignment may hide one': 'f () {\nx=$(a)⚑\nb\n}',
    'a polling loop': 'f () {\nwhile a; do kill $p\nsleep 1; done\n}',
    'a function that defines tests': "f () {\na\ntest_expect_success t 'b'\n}",
    'one that only the top level calls': 'f () { a; b; }\nf',
    'but not if a test calls it too': "f () { a;⚑ b; }\nf\ntest_expect_success t 'f'",
    'a test library': 'test_done () { :; }\nf () { a; b; }',
    'a comment may name either rule':
      "f () {\na # chainlint-disable broken-chain\nb\n}\ntest_lazy_prereq P 'a # chainlint-disable unchained-helper\nb'",
  },
  strict,
);

t.same(
  findingsOf('unchained-helper', 'f () { a; b; }', strict).map(({ definition }) => definition),
  [undefined],
  'a finding belongs to no test',
);
