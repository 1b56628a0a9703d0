import t from 'tap';
import { checkBodies } from '../../cases.js';

checkBodies(
  t,
  'masked-loop',
  {
    "an inner loop's guard does not cover what follows": 'for x; do for y; do a || return 1; done && b;⚑ done',
    'the guard of an inner loop does not cover what comes before':
      'for x; do a && for y; do b || return 1; done;⚑ done',
    'an earlier guard does not cover the last command': 'for x; do a || return 1\nb⚑\ndone',
    'a guard in a subshell does not cover the loop': 'for x; do (a || exit 1);⚑ done',
    'a guard in one branch does not cover another branch': 'for x; do if a; then b || return 1; else c; fi;⚑ done',
    'a false ends only the iteration': 'for x; do a || return 1; b || { echo why; false; };⚑ done',
    'a guard at the end covers the chain':
      'for x; do a && b || return 1; done && for x; do a || { echo why; exit 1; }; done',
    'guards in every branch cover the loop':
      'for x; do case $x in a) a || return 1 ;; b) ;; *) for y; do b || return 1; done ;; esac; done',
    'a break after a failure hides that failure': 'for x; do a || return 1; b || break;⚑ done',
    'counting, shift and sleep need no guard': 'while a; do b || return 1; n=$((n + 1)) && shift && sleep 1; done',
    'a failure may be ignored, or kept': 'for x; do a || return 1; b || true; done && for x; do a; s=$?; done',
    'a jump on success is a condition': 'for x; do a && return 0; done',
    'a loop with no guard at all is for unchecked-loop': 'for x; do a; done',
  },
  { strict: true },
);
