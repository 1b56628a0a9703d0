import t from 'tap';
import { checkBodies } from '../../cases.js';

checkBodies(t, 'stray-echo', {
  'a check is only printed': 'echo test "$a" = b⚑ && echo test_cmp a b⚑ && echo test $a -gt 1⚑',
  'a condition in brackets is only printed': 'echo [[ "$x" == 3 ]]⚑ && echo [ -f a ]⚑ && echo [[ $(a) =~ b ]]⚑',
  'a negated check is only printed': 'echo ! test -f a⚑ && echo [[ ! -e a ]]⚑',
  'a here-doc is lost': 'echo >f <<E⚑\na\nE',
  'ignores ordinary text': 'echo test one && echo test a = b >script && echo test_cmp a b | sh && cat <<E\na\nE',
  'ignores a sentence that starts like a check': 'echo test -n is slow here && echo test -f a -a -f b⚑',
  'ignores text in brackets': 'echo [ core ] && echo [[ link ]] && echo "[[ $a == b ]]" && echo [ a = b ] >>script',
});
