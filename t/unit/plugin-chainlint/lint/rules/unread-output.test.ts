import t from 'tap';
import { checkScripts, checkWholeBodies } from '../../cases.js';

checkWholeBodies(
  t,
  'unread-output',
  {
    'the output is not looked at': 'a >actual⚑ && b',
    'it may be': 'a >actual && test_line_count = 1 actual',
    'one missing comparison gets one finding': 'a >actual && b >expect',
    'the status may be the point': 'test_must_fail a >actual',
    'or the other output': 'a >actual 2>err && grep b err',
    'a file may be emptied for another writer': '>actual && a',
  },
  { strict: true },
);

checkScripts(
  t,
  'unread-output',
  { 'a title may say that it only has to run': "test_expect_success 'does not crash' 'a >actual'\ntest_done" },
  { strict: true },
);
