import t from 'tap';
import { checkScripts, findingsOf } from '../../cases.js';

checkScripts(t, 'misspelt-test', {
  'one letter off': 'test_expect_sucess⚑ t b',
  'two letters off, at any depth': 'f () { test_expect_faliure⚑ t b; }',
  'three letters off is another name': 'test_expect_sues t b',
  'the script may define it': 'test_expect_succes () { :; }\ntest_expect_succes t b',
  'by eval or as an alias too':
    'eval "test_expect_succes() { :; }"\nalias test_expect_failur=x\ntest_expect_succes\ntest_expect_failur',
  'the library that shtest supplies does not': '. ./test-lib.sh\ntest_expect_sucess⚑ t b',
  'a file that cannot be found may': '. "$SOMEWHERE/lib.sh"\ntest_expect_sucess t b',
  'so may one that is not there yet': '. ./made-later.sh\ntest_expect_sucess t b',
  'nothing runs after test_done': 'test_done\ntest_expect_sucess t b',
});

checkScripts(
  t,
  'misspelt-test',
  { 'a long wrapper counts, a short one does not': 'check_both_way⚑ t b\nchecks t b' },
  { wrappers: ['check_both_ways', 'check'] },
);

t.test('a library that sources unknown settings hides only variants of a name', async (t) => {
  const directory = t.testdir({
    'test-lib.sh': '. "$BUILD/options"\ntest_expect_success () { :; }\ntest_expect_failures () { :; }',
  });
  const script = `. "${directory}/test-lib.sh"\ntest_expect_sucess\ntest_expect_success_2\ntest_expect_failures`;
  t.same(
    findingsOf('misspelt-test', script).map(({ at }) => at.line),
    [2],
  );
});
