import t from 'tap';
import { checkBodies, checkScripts, fixedBody } from '../../cases.js';

checkBodies(t, 'constant-test', {
  'one word is always true': 'test a=$b⚑ && [ "$a"="$b"⚑ ] && test "$a"!=x⚑ && test -f⚑ && test ! a=$(b)⚑',
  '-n before an unquoted expansion is always true': 'test -n $a⚑ && [ -n $(a)⚑ ] && test ! -n ${a}⚑',
  'the same word on both sides is constant': 'test "$a" = ${a}⚑ && [ x$a = "x$a"⚑ ] && test a = a⚑ && test $a -ge $a⚑',
  'a comparison of literal words is constant': 'test before != after⚑ && test -n "x$a"⚑ && ! test a = b⚑',
  'a constant in a condition counts': 'if test a=$b⚑; then c; fi',
  'a constant next to -a counts': 'test -f a -a b=$c⚑',
  'a constant in [[ counts': '[[ $a==$b⚑ ]] && [[ -f a && $b == "$b"⚑ ]]',
  'ignores correct conditions':
    'test "$a" && test $a && test -n "$a" && test -z $a && test $a = $b && test x$a = x && [ -f a ]',
  'an expansion may bring its operator': 'test -$a && test $a$b && test "$@"',
  'an expansion is always one word in [[': '[[ -n $a ]] && [[ $a == a* ]] && [[ a < b ]] && [[ $a =~ (a|a) ]]',
  'ignores an expansion that is never empty': 'test -n ${a:?}',
  '-eq may check for a number': 'test "$n" -eq "$n"',
  'a command may print two things': 'test "$(a)" = "$(a)" && test $RANDOM != $RANDOM',
  'quotes tell two words apart': `test '$a' = "$a"`,
  'a constant may be meant': 'while [ 1 ]; do a || return 1; done && if test -z ""; then a; fi && test 1 = 2',
  '-a may be an operand': 'test "$a" = -a && test -o = "$b" && [ -a file ]',
  "'>' compares nothing": 'test $a > 0⚑ && [ "$a" <"$b"⚑ ] && test "$a" >/dev/null && test "$a" \\> b',
});

checkScripts(t, 'constant-test', {
  "the script's own expansions are told apart": 'test_expect_success t "\ntest $a = $b && test $a = $a⚑ && test $c\n"',
  'a helper is checked': 'check () {\n\ttest -n $1⚑\n}',
  'the top level is not checked': 'if test -n $1; then a; fi',
  'ignores a function named test': `test () { a; }\ntest_expect_success t 'test a=$b'`,
});

t.same(
  ['test a=$(b)', '[ "$a"!="$b" ]', 'test $a!=b', '! test a=$b', 'if test a=$b; then c; fi', 'test -n $a'].map(
    fixedBody,
  ),
  ['test a = $(b)', '[ "$a" != "$b" ]', 'test $a!=b', '! test a=$b', 'if test a=$b; then c; fi', 'test -n $a'],
  'the fix adds spaces only if that cannot make a failing test pass or a correct one fail',
);
