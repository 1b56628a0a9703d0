import t from 'tap';
import { checkScripts, checkWholeBodies } from '../../cases.js';

checkWholeBodies(
  t,
  'unread-output',
  {
    'the output is not looked at': 'a >actual⚑ && b',
    'ignores output that is checked': 'a >actual && test_line_count = 1 actual',
    'a search of the whole directory reads it': 'a >actual && rg b',
    'a recursive grep with no file reads it': 'a >actual && grep -r b',
    'a search of another file does not read it': 'a >actual⚑ && rg b f',
    'one missing comparison gets one finding': 'a >actual && b >expect',
    'ignores a command whose failure is checked': 'test_must_fail a >actual',
    'ignores a command whose other output is saved': 'a >actual 2>err && grep b err',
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
