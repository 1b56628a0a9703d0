import t from 'tap';
import { checkBodies, checkScripts, scriptOf } from '../../cases.js';

checkBodies(
  t,
  'loop-in-pipe',
  {
    'the pipe after a guarded loop is marked': 'for x; do a || return 1; done |⚑ b | c',
    'several loops in brackets get one finding':
      'a | (for x; do a || exit 1; done && while b; do c || exit; done) |⚑ b',
    'the last stage keeps its status': 'a | while read x; do b || return 1; done',
    'a guard may send the failure down the pipe': 'for x; do a || echo bad; done | b',
    'a substitution is not in the pipe': 'echo $(for x; do a || exit 1; done) | b',
    'PIPESTATUS sees the failure': 'for x; do a || exit 1; done | b && test ${PIPESTATUS[0]} = 0',
  },
  { strict: true },
);

checkScripts(
  t,
  'loop-in-pipe',
  { 'pipefail keeps the failure': `set -euo pipefail\n${scriptOf('for x; do a || exit 1; done | b')}` },
  { strict: true },
);
