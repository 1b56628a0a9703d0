import t from 'tap';
import { checkBodies, checkScripts, scriptOf } from '../../cases.js';

checkBodies(t, 'bypassed-chain', {
  'an outermost || hides earlier failures': 'a && b ||⚑ true',
  'an outermost & hides earlier failures': 'a && b &⚑\nc',
  'each part of the chain is reported once': 'a && b ||⚑ c || d && e ||⚑ f',
  'with no earlier command, nothing is hidden': 'a || b && c',
  'braces limit the operator to its own command': 'a && { b || true; } && { c & } && (d && e || f)',
  'a right side that fails hides nothing': 'a && b || false && c || return 1 && d || return && e || exit $?',
  'command false counts as a failure': 'a && b || command false && c ||⚑ command true',
  'the right side may print a message before it fails':
    'a && b || { echo why; false; } && c || (echo why && exit 1) && d || { s=$?; tidy; return $s; }',
  'the right side may fail in every branch': 'a && b || if c; then false; else return 1; fi',
  'a right side that fails in only one branch is reported': 'a && b ||⚑ if c; then false; fi',
  'return 0 hides the failure': 'a && b ||⚑ return 0',
  'a bare return after a successful command hides the failure': 'a && b ||⚑ { echo why; return; }',
  'a later || can hide the failure of a right side': 'a && b || false ||⚑ true',
  'the library ends the script': 'a && b || error why && c || BUG why && d || test_done',
  'waiting for the job gives its status back': 'a && b &\nwait $!',
  'waiting later through a variable gives the status back': 'a && b &\npid=$! && c && wait "${pid}" && d',
  'a wait whose own failure is hidden is reported': 'a && b &\nwait $! ||⚑ true',
  'waiting for another job does not give the status back': 'a && b &⚑\npid=$! && pid=$other && wait $pid',
  'waiting in the background does not give the status back': 'a && b &⚑\nwait $! &',
  'a plain assignment has no failure to hide': 'x=1 && y="$x" && a || b',
  'a plain assignment is lost in the background': 'x=1 && a &⚑\nb',
  'an assignment that runs a command has a failure to hide': 'x=$(a) && y=1 && b ||⚑ c',
  'a negated message fails': 'a && b || ! echo why',
  'a bare wait does not give the status back': 'a && b &⚑\nwait',
});

checkScripts(t, 'bypassed-chain', {
  "the script's own function may always fail": `fail () { echo "$1"; return 1; }\n${scriptOf('a && b || fail why')}`,
  'a recursive function is not assumed to fail': `again () { again; }\n${scriptOf('a && b ||⚑ again')}`,
});
