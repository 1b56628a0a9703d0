import t from 'tap';
import { checkScripts, findingsOf } from '../../cases.js';

const strict = { strict: true };
checkScripts(
  t,
  'unchained-helper',
  {
    'reports a missing &&': 'f () {\na⚑\nb\n}',
    'reports an unchecked loop': 'f () (\nfor x; do a;⚑ done\n)',
    'reports a loop that breaks on failure': 'f () {\nfor x; do check $x || break;⚑ done\n}',
    'reports a loop that breaks on failure before its last command':
      'f () {\nfor x; do check || { echo >&2 no; break; } && n=1;⚑ done\n}',
    'reports a loop that continues on failure': 'f () {\nfor x; do test -f $x || continue;⚑ done\n}',
    'a break that only ends the loop is not reported':
      'f () {\nwhile a; do test $n -lt 5 || break; done && while :; do step || break; done\n}',
    'reports an || that hides earlier failures': 'function f { a && b ||⚑ c; }',
    'checks a lazy prerequisite': "test_lazy_prereq P '\na⚑\nb &&⚑\n'",
    'reports a nested function only once': 'f () {\ng () { a;⚑ b; } && g\n}',
    'ignores lines with no failure to lose':
      'f () {\nlocal x\nx=$1; shift\ntest -n "$1" && y=$1\ntest $x = 1 && a || b\n}',
    'a message or the end of the script needs no &&':
      'f () {\ncase $1 in -*) BUG why ;; *) echo >&2 note ;; esac\nb\n}',
    'reports an assignment that runs a command': 'f () {\nx=$(a)⚑\nb\n}',
    'ignores a polling loop': 'f () {\nwhile a; do kill $p\nsleep 1; done\n}',
    'ignores a function that defines tests': "f () {\na\ntest_expect_success t 'b'\n}",
    'ignores a function that only the top level calls': 'f () { a; b; }\nf',
    'checks a function that both the top level and a test call': "f () { a;⚑ b; }\nf\ntest_expect_success t 'f'",
    'ignores the functions of a test library': 'test_done () { :; }\nf () { a; b; }',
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
