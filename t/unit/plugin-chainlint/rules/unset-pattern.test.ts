import t from 'tap';
import { checkWholeBodies } from '../cases.js';

checkWholeBodies(
  t,
  'unset-pattern',
  {
    'a misspelt variable matches every line': 'wanted=a && grep "$watned"⚑ f && test_grep -e "${watned}"⚑ f',
    'it may be set in any way': ['read one <f && for two in a; do :; done', 'grep "$one" f && grep "$two" f'],
    'or by the library': 'grep "$TRASH_DIRECTORY" f && grep "$PWD" f',
    'a negated search fails by itself': '! grep "$watned" f && test_grep ! "$watned" f',
  },
  { strict: true },
);
