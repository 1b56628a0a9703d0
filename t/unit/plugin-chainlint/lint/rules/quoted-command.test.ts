import t from 'tap';
import { checkBodies, fixedBody } from '../../cases.js';

checkBodies(t, 'quoted-command', {
  'the arguments are inside the quotes': `test_must_fail "a b c"⚑ && test_must_fail 'a $b'⚑ && test_must_fail "$a b"⚑`,
  'other helpers take a command too':
    'test_might_fail "a b"⚑ && test_expect_code 1 "a b"⚑ && test_must_fail ok=sigpipe env A=1 B=2 "a b"⚑',
  'an option with a value is not an assignment': 'test_must_fail "a --b=c"⚑',
  'the command line may contain a path': 'test_must_fail "./prog --bad"⚑ && test_must_fail "cat d/f"⚑',
  'a path may contain a space':
    'test_must_fail "./my prog" && test_must_fail "$a/my dir/b" && test_must_fail "my dir/b"',
  'an argument may contain a space': 'test_must_fail a "b c" && test_must_fail sh -c "a b" && test_env A="b c" d',
  'an old test_expect_code takes a title': 'test_expect_code () { test_run_ "$3"; } && test_expect_code 1 "a b" c',
  'the test may expect "not found"': 'test_expect_code 127 "a b"',
  "a suite's own helper may evaluate the text": 'test_must_fail () { ! eval "$@"; } && test_must_fail "a b"',
});

t.equal(fixedBody('test_must_fail "a --b=c d/e"'), 'test_must_fail a --b=c d/e', 'the fix removes the quotes');
for (const text of ['a $b', 'a *', 'a >b', 'a; b'])
  t.equal(fixedBody(`test_must_fail "${text}"`), `test_must_fail "${text}"`, `"${text}" is not fixed`);
