import t from 'tap';
import { checkBodies, checkScripts, findingsOf, scriptOf } from '../../cases.js';

checkBodies(t, 'unchecked-loop', {
  'each kind of loop is checked':
    'for x; do a;⚑ done && while a; do b;⚑ done && until a; do b;⚑ done && for ((;;)); do a;⚑ done',
  'the mark follows the last command': 'for x in 1 2\ndo\na &&\nb⚑ # why\ndone',
  'both of two nested loops are marked': 'for x; do\nfor y; do\na⚑\ndone⚑\ndone',
  'a guard on the outer loop does not cover the inner loop': 'for x; do for y; do a;⚑ done || return 1; done',
  'a guard on the inner loop covers both loops': 'for x; do for y; do a || return 1; done; done',
  'a loop may exit or read the status': 'for x; do a || exit 1; done && for x; do a; s=$?; done',
  'a guard as an argument is no guard': 'for x; do echo return;⚑ done',
  'an exit from a substitution is no guard': 'for x; do y=$(a || exit 1);⚑ done',
  'an echo may carry the failure down a pipe':
    'for x; do a || echo bad; done | b && { for x; do a ||\necho bad $x; done; } | b',
  'an echo may pass the failure to a substitution': 'y=$(for x; do a || echo bad; done)',
  'an echo whose output is not used does not pass the failure on': 'b | while read x; do a || echo bad;⚑ done',
  'a loop that is allowed to fail is not reported':
    '(for x; do a; done || true) && { { for x; do for y; do a; done; done; } || :; } && { (cd d && while a; do b; done) || true; }',
  'a loop whose failure is used or hidden by accident is reported':
    '{ for x; do a;⚑ done || bad=1; } && { for x; do a;⚑ done || : >failed; } && for x; do a;⚑ done && b || true',
  'a retry loop ends in && break': 'for n in 1 2; do try $n && break; done',
  'a break after a failure hides that failure': 'for n in 1 2; do try $n || break;⚑ done',
  'the library may end the script':
    'for x; do a || error why; done && for x; do a || BUG why; done && for x; do a || test_done; done',
  'a loop may record its failures':
    'for x; do if ! a; then echo no && bad=1; fi; done && for x; do a && b || n=$((n + 1)); done && test -z "$bad$n"',
  'a loop may record its failures in a file':
    'b | while read x; do a || echo $x >>failed; done && test_path_is_missing failed',
  'a loop may record its failures in the arms of a case':
    'for x; do case $x in a) ;; *) bad="$bad $x" ;; esac; done && test -z "$bad"',
  'a record that nothing reads is lost': 'for x; do a || bad=1;⚑ done && b',
  'a record that is made in a subshell is lost':
    'b | while read x; do a || bad=1;⚑ done && (for x; do a || bad=1;⚑ done) && test -z "$bad"',
  'a record that the next iteration overwrites is lost':
    'for x; do if a; then bad=; else bad=1; fi;⚑ done && test -z "$bad"',
  'a record does not cover another command':
    'for x; do if a; then b; else bad=1; fi;⚑ done && for x; do a && if b; then bad=1; fi;⚑ done && test -z "$bad"',
});

checkScripts(t, 'unchecked-loop', {
  'a function that exits ends the loop': `fail () { echo "$1"; exit 1; }\n${scriptOf('for x; do a || fail why; done')}`,
  'a function that returns does not end the loop': `fail () { return 1; }\n${scriptOf('for x; do a || fail why;⚑ done')}`,
  'an error function that only prints does not end the loop': `error () { echo "$1"; }\n${scriptOf('for x; do a || error why;⚑ done')}`,
  'the next test may read the record': scriptOf('for x; do a || bad=1; done') + scriptOf('test -z "$bad"'),
});

t.same(
  findingsOf('unchecked-loop', scriptOf('for x; do a; done && (if a; then for x; do a; done; fi)')).map(
    ({ message }) => message,
  ),
  ["missing '|| return 1'", "missing '|| exit 1'"],
  'a loop in a subshell is told to exit',
);
