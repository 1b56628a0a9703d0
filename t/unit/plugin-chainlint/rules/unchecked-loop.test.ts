import t from 'tap';
import { checkBodies, findingsOf, scriptOf } from '../cases.js';

checkBodies(t, 'unchecked-loop', {
  'each kind of loop is checked':
    'for x; do a;⚑ done && while a; do b;⚑ done && until a; do b;⚑ done && for ((;;)); do a;⚑ done',
  'the mark follows the last command': 'for x in 1 2\ndo\na &&\nb⚑ # why\ndone',
  'both of two nested loops are marked': 'for x; do\nfor y; do\na⚑\ndone⚑\ndone',
  'a guard on the outer loop leaves the inner': 'for x; do for y; do a;⚑ done || return 1; done',
  'a guard on the inner loop serves both': 'for x; do for y; do a || return 1; done; done',
  'a loop may exit or read the status': 'for x; do a || exit 1; done && for x; do a; s=$?; done',
  'a guard as an argument is no guard': 'for x; do echo return;⚑ done',
  'an exit from a substitution is no guard': 'for x; do y=$(a || exit 1);⚑ done',
  'an echo may carry the failure down a pipe':
    'for x; do a || echo bad; done | b && { for x; do a ||\necho bad $x; done; } | b',
  'or into a substitution': 'y=$(for x; do a || echo bad; done)',
  'an echo to nowhere carries nothing': 'b | while read x; do a || echo bad;⚑ done',
  'a retry loop ends in && break': 'for n in 1 2; do try $n && break; done',
  'a break on failure hides it': 'for n in 1 2; do try $n || break;⚑ done',
});

t.same(
  findingsOf('unchecked-loop', scriptOf('for x; do a; done && (if a; then for x; do a; done; fi)')).map(
    ({ message }) => message,
  ),
  ["missing '|| return 1'", "missing '|| exit 1'"],
  'a loop in a subshell is told to exit',
);
