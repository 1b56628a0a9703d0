import t from 'tap';
import { checkBodies } from '../../cases.js';

checkBodies(t, 'swallowed-chain', {
  '|| hides earlier failures in each kind of block':
    '(a && b ||⚑ true) && { a && b ||⚑ : && c; } && if x; then a && b ||⚑ c; fi && case x in x) a && b ||⚑ echo no ;; esac',
  '& hides earlier failures in a block': '(a && b &⚑ c)',
  "a loop's guard may pass the test": 'for x; do a || return 0⚑; done && (for x; do a && b || exit 0⚑; done)',
  'the outermost level has a rule of its own': 'a && b || true',
  'a single command has nothing before it': '{ a || true; } && (a && { b || true; }) && { x=1 && a || b; }',
  'a failure may be passed on': '(a && b || exit 1) && { a && b || { cat log; false; }; }',
  'a failure may be recorded': '{ a && b || bad=1; } && { a && b || echo no >>log; } && (a && b || echo no) >out',
  'ignores a chain that is a condition, a substitution or negated':
    'if a && b || c; then d; fi && x=$(a && b || c) && ! (a && b || c)',
  'ignores an if-then-else written with && and ||':
    '{ test -f x && a || b; } && { a && echo yes || echo no; } && (a && exit 1 || true)',
  'ignores a chain that is meant to be one background job':
    '{ cd x && a & } && { sleep 1 && a & b; } && (a && b & wait $!) && { cd x && a & echo $! >pid; }',
  'a loop may wait for a failure':
    'for x; do a || return 0; sleep 1; done && while true; do a || return 0; done && for x; do a || return 0; done && false',
  "a function's status is left to its caller": 'f () { a && b || true; }',
  'conditions with no action after them count as checks': '(test -f a && test -f b ||⚑ true)',
  'the status may be looked at': '(a && b || test $? = 1)',
  'ignores commands that are allowed to fail, such as kill':
    '{ kill $p && wait $p || :; } && { p=$(cat pid) && a $p 2>/dev/null || :; }',
});
