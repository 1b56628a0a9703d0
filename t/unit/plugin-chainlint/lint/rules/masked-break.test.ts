import t from 'tap';
import { checkBodies } from '../../cases.js';

checkBodies(
  t,
  'masked-break',
  {
    'an unrelated false does not make a missing && harmless': '(a;⚑ b) && if c; then echo no; false; fi',
    'an unrelated return does not make an outermost missing && harmless': 'a⚑\nb || { echo why; return 1; }',
    'exit 0 does not make a missing && harmless': '(a;⚑ b; exit 0)',
    'a block that fails anyway needs no chain': 'a || { echo why; (b; c); cat log; false; }',
    'a missing && that nothing hides is left to broken-chain': 'a || { b; false; } && c; d',
  },
  { strict: true },
);

checkBodies(t, 'masked-break', { 'the rule is off by default': '(a; b) && if c; then echo no; false; fi' });
