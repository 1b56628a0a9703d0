import t from 'tap';
import { checkBodies, checkScripts, scriptOf } from '../../cases.js';

checkBodies(t, 'bypassed-chain', {
  'an outermost || swallows earlier failures': 'a && b ||⚑ true',
  'so does an outermost &': 'a && b &⚑\nc',
  'each part of the chain is reported once': 'a && b ||⚑ c || d && e ||⚑ f',
  'with no earlier command nothing is swallowed': 'a || b && c',
  'braces keep it to its own command': 'a && { b || true; } && { c & } && (d && e || f)',
  'a right side that fails swallows nothing': 'a && b || false && c || return 1 && d || return && e || exit $?',
  'false may be called past a function of that name': 'a && b || command false && c ||⚑ command true',
  'it may explain itself first':
    'a && b || { echo why; false; } && c || (echo why && exit 1) && d || { s=$?; tidy; return $s; }',
  'it may fail by every branch': 'a && b || if c; then false; else return 1; fi',
  'one branch is not enough': 'a && b ||⚑ if c; then false; fi',
  'a return of success swallows': 'a && b ||⚑ return 0',
  'so does a bare return after a success': 'a && b ||⚑ { echo why; return; }',
  'a later || can undo a failing one': 'a && b || false ||⚑ true',
  'the library ends the script': 'a && b || error why && c || BUG why && d || test_done',
  'waiting for the job gives its status back': 'a && b &\nwait $!',
  'so does waiting later, by a variable': 'a && b &\npid=$! && c && wait "${pid}" && d',
  'unless that failure is swallowed in turn': 'a && b &\nwait $! ||⚑ true',
  'waiting for another job does not': 'a && b &⚑\npid=$! && pid=$other && wait $pid',
  'nor does waiting in the background': 'a && b &⚑\nwait $! &',
  'a plain assignment has no failure to swallow': 'x=1 && y="$x" && a || b',
  'but is lost in the background': 'x=1 && a &⚑\nb',
  'one that runs a command has': 'x=$(a) && y=1 && b ||⚑ c',
  'a negated message fails': 'a && b || ! echo why',
  'a bare wait does not': 'a && b &⚑\nwait',
});

checkScripts(t, 'bypassed-chain', {
  "the script's own function may always fail": `fail () { echo "$1"; return 1; }\n${scriptOf('a && b || fail why')}`,
  'one that calls itself ends the search': `again () { again; }\n${scriptOf('a && b ||⚑ again')}`,
});
