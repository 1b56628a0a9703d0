import t from 'tap';
import { findingsOf, inspect } from '../../cases.js';

const needing = (list) => `test_expect_success ${list} t a\ntest_done\n`;
const unknown = (script) => findingsOf('unknown-prerequisite', script).map(({ message }) => message.split("'")[1]);

t.same(unknown(needing('PERL,SYMLINK,!MINWG')), ['SYMLINK', 'MINWG'], 'each name of a list is checked');
t.same(
  unknown(`test_have_prereq ONE || a\ntest_expect_success t 'test_have_prereq TWO'\ntest_done`),
  ['ONE', 'TWO'],
  'the arguments of test_have_prereq are checked',
);
t.same(
  unknown(
    `a && test_set_prereq A\ntest_lazy_prereq "B" c\ntest_expect_success t 'test_set_prereq C'\n${needing('A,B,C')}`,
  ),
  [],
  'a prerequisite may be set in a condition, lazily or in a test',
);
t.same(unknown(`# test_set_prereq A\n${needing('A')}`), ['A'], 'a comment sets no prerequisite');
t.same(unknown(`test_set_prereq HAVE_$x\n${needing('HAVE_A,B,$c')}`), ['B'], 'an expansion in a name matches anything');
t.same(
  unknown(`need () { test_set_prereq "$1"; }\n${needing('A')}`),
  [],
  'a helper that sets its argument may set any name',
);
t.same(
  unknown(`set=test_set_prereq\n$set A\n${needing('A')}`),
  [],
  'a setter that is called through a variable may set any name',
);
t.same(unknown(`. "$lib"\n${needing('A')}`), [], 'a file with an unknown path may set any name');
t.same(
  unknown("test_expect_success A 'an unmet prerequisite skips' b\ntest_done"),
  [],
  'a test of prerequisites may leave one unset',
);
t.same(unknown(needing('NO_CHAIN_LINT')), [], 'NO_CHAIN_LINT is a known prerequisite');

t.test('a sourced file or an extension may set a prerequisite', async (t) => {
  const folder = t.testdir({ 'lib.sh': 'test_set_prereq A', 'sharness.d': { 'more.sh': 'test_set_prereq B' } });
  const { findings } = inspect(`. ./sharness.sh\n. ./lib.sh\n${needing('A,B,C')}`, {}, `${folder}/t0001-a.sh`);
  t.same(
    findings.map(({ message }) => message),
    ["nothing sets 'C'"],
  );
});
