import t from 'tap';
import { checkScripts, findingsOf } from '../../cases.js';

checkScripts(t, 'misspelt-test', {
  'a name one edit away is reported': 'test_expect_sucess⚑ t b',
  'a name two edits away is reported, also in a function': 'f () { test_expect_faliure⚑ t b; }',
  'a name three edits away is not reported': 'test_expect_sues t b',
  'a name that the script defines is not reported': 'test_expect_succes () { :; }\ntest_expect_succes t b',
  'a name that eval or alias defines is not reported':
    'eval "test_expect_succes() { :; }"\nalias test_expect_failur=x\ntest_expect_succes\ntest_expect_failur',
  'a definition in a comment defines nothing': '# test_expect_succes () { :; }\ntest_expect_succes⚑ t b',
  'the built-in library defines no misspelt name': '. ./test-lib.sh\ntest_expect_sucess⚑ t b',
  'a file with an unknown path may define the name': '. "$SOMEWHERE/lib.sh"\ntest_expect_sucess t b',
  'a file that does not exist yet may define the name': '. ./made-later.sh\ntest_expect_sucess t b',
  'nothing runs after test_done': 'test_done\ntest_expect_sucess t b',
});

checkScripts(
  t,
  'misspelt-test',
  { 'typos are reported for a long wrapper name, but not for a short one': 'check_both_way⚑ t b\nchecks t b' },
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
