import t from 'tap';
import { checkBodies } from '../../cases.js';

checkBodies(
  t,
  'stray-echo',
  {
    'a check is only printed': 'echo test "$a" = b⚑ && echo test_cmp a b⚑',
    'a here-doc is lost': 'echo >f <<E⚑\na\nE',
    'ignores ordinary text': 'echo test one && echo test a = b >script && echo test_cmp a b | sh && cat <<E\na\nE',
  },
  { strict: true },
);
