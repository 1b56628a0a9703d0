import t from 'tap';
import { checkScripts, checkWholeBodies, wholeScriptOf } from '../../cases.js';

const first = 'a >actual && test_cmp expect actual';
const strict = { strict: true };

checkWholeBodies(
  t,
  'stale-comparison',
  {
    'the second output was not saved': `${first} && b && test_cmp expect actual⚑`,
    'the second output was saved in another file': `${first} && b 2>err && test_cmp expect actual⚑`,
    'either file may have been written again': `${first} && b >actual && test_cmp expect actual && b -o expect && test_cmp expect actual`,
    'the files may be in another directory': `${first} && cd d && test_cmp expect actual`,
    "the program's own file may have to stay as it is": 'a && test_cmp expect output && b && test_cmp expect output',
  },
  strict,
);

checkScripts(
  t,
  'stale-comparison',
  { 'a helper may write it': `run () { b >actual; }\n${wholeScriptOf(`${first} && run && test_cmp expect actual`)}` },
  strict,
);
