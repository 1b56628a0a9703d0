import t from 'tap';
import { checkBodies, checkScripts } from '../../cases.js';

checkBodies(t, 'self-comparison', {
  'checks every command that compares': 'test_cmp a a⚑ && cmp -s a ./a⚑ && diff -u "$a" $a⚑ && test_cmp_bin "a" a⚑',
  'ignores two different files': 'test_cmp a b && test_cmp a b/a && test_cmp "$a" "$b" && test_cmp $a/x $b/x',
  'ignores equal words that may name different files': 'diff <(a) <(a) && test_cmp $(a) $(a) && test_cmp - -',
  'ignores a comparison of parts of a file': 'cmp -i 0:4 a a',
  'ignores a diff whose output is used': 'diff a a >out',
});

checkBodies(t, 'self-comparison', { 'diff may be under test': 'diff a a' }, { programs: ['diff'] });
checkScripts(t, 'self-comparison', {
  "the script's own expansions are told apart": 'test_expect_success t "\ntest_cmp $a $b && test_cmp $a $a⚑\n"',
});
