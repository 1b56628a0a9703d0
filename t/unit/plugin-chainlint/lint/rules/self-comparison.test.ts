import t from 'tap';
import { checkBodies, checkScripts } from '../../cases.js';

checkBodies(t, 'self-comparison', {
  'each way to compare is checked': 'test_cmp a a⚑ && cmp -s a ./a⚑ && diff -u "$a" $a⚑ && test_cmp_bin "a" a⚑',
  'two files are left': 'test_cmp a b && test_cmp a b/a && test_cmp "$a" "$b" && test_cmp $a/x $b/x',
  'so are words that may give two': 'diff <(a) <(a) && test_cmp $(a) $(a) && test_cmp - -',
  'and options that pick parts': 'cmp -i 0:4 a a',
  'and a diff whose output is wanted': 'diff a a >out',
});

checkBodies(t, 'self-comparison', { 'diff may be under test': 'diff a a' }, { programs: ['diff'] });
checkScripts(t, 'self-comparison', {
  "the script's own expansions are told apart": 'test_expect_success t "\ntest_cmp $a $b && test_cmp $a $a⚑\n"',
});
