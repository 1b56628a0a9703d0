import t from 'tap';
import { findingsOf, inspect } from '../../cases.js';

const needing = (list) => `test_expect_success ${list} t a\ntest_done\n`;
const unknown = (script) => findingsOf('unknown-prerequisite', script).map(({ message }) => message.split("'")[1]);

t.same(unknown(needing('PERL,SYMLINK,!MINWG')), ['SYMLINK', 'MINWG'], 'each name of a list is checked');
t.same(
  unknown(`test_have_prereq ONE || a\ntest_expect_success t 'test_have_prereq TWO'\ntest_done`),
  ['ONE', 'TWO'],
  'so are questions',
);
t.same(
  unknown(
    `a && test_set_prereq A\ntest_lazy_prereq "B" c\ntest_expect_success t 'test_set_prereq C'\n${needing('A,B,C')}`,
  ),
  [],
  'it may be set anywhere',
);
t.same(unknown(`# test_set_prereq A\n${needing('A')}`), ['A'], 'but not by a comment');
t.same(unknown(`test_set_prereq HAVE_$x\n${needing('HAVE_A,B,$c')}`), ['B'], 'an expansion may be any name');
t.same(unknown(`need () { test_set_prereq "$1"; }\n${needing('A')}`), [], 'also in a helper');
t.same(unknown(`set=test_set_prereq\n$set A\n${needing('A')}`), [], 'and by way of a variable');
t.same(unknown(`. "$lib"\n${needing('A')}`), [], 'a file that is out of sight may set it');
t.same(unknown(needing('NO_CHAIN_LINT')), [], 'the opt-out is known');

t.test('a sourced file or an extension may set it', async (t) => {
  const folder = t.testdir({ 'lib.sh': 'test_set_prereq A', 'sharness.d': { 'more.sh': 'test_set_prereq B' } });
  const { findings } = inspect(`. ./sharness.sh\n. ./lib.sh\n${needing('A,B,C')}`, {}, `${folder}/t0001-a.sh`);
  t.same(
    findings.map(({ message }) => message),
    ["nothing sets 'C'"],
  );
});
