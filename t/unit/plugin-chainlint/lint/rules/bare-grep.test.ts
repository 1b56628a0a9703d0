import t from 'tap';
import { checkBodies } from '../../cases.js';

checkBodies(
  t,
  'bare-grep',
  {
    'an assertion on a file': 'grep⚑ x f && ! grep⚑ -e x -e y f && grep⚑ x <f >/dev/null',
    'at any depth': '(a && if b; then grep⚑ x f; fi) && for x; do grep⚑ $x f || return 1; done',
    'a filter': 'grep x f >g && grep x f | a && v=$(grep x f) && { grep x f; } >g && (grep x f) | a',
    'a condition':
      'if grep x f; then a; fi && { grep x f || a; } && { grep x f && a || b; } && while a; do grep x f && break; done',
    'a status that is read': 'grep x f\ntest $? = 1',
    'a failure that is explained': 'grep x f || { cat f; false; }',
    'no file to show': 'a | grep x && grep -A 3 x && grep -rl x dir',
    'other greps': 'git grep x f && echo grep x f && test_grep x f',
  },
  { strict: true },
);
