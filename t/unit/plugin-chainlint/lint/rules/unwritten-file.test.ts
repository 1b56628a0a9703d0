import t from 'tap';
import { checkScripts, checkWholeBodies, wholeScriptOf } from '../../cases.js';

checkWholeBodies(t, 'unwritten-file', {
  'the redirection is missing': 'a && ! grep b err⚑ && ! grep c <out⚑',
  'the name is another': 'a >log && ! grep b lgo⚑',
  'a comparison may fail for the same reason': 'a >expect && test_must_fail test_cmp expect actual⚑',
  'nothing has run that could write it': 'echo a >b && test -f b && ! grep c d⚑',
  'a later test comes too late': ['a && ! grep b err⚑', 'a 2>err'],
  'an earlier one does not': ['a 2>err', '! grep b err'],
  'any mention may write it': 'a -o out && ! grep b out && cp x err && ! grep b err',
  'so may a variable': 'a >out$n && ! grep b out1',
  'the program may write a file of its own': 'a && ! grep b config && a >out && ! grep b a.log && c out',
  'the file may be known to be missing': 'a && ! grep -s b err && ! grep b err 2>/dev/null',
  'a positive check fails by itself': 'a && grep b err',
  'a slip of the pen is found': 'a >listing && b listing && ! grep c lsiting⚑',
  'so is any name, until a program has run': ['echo a >b', '! grep a c⚑', 'make && ! grep a d'],
  'an option may name the file': 'a -oout && ! grep b out',
  'an archive may hold it': 'tar xf a.tar >log && ! grep a README && ! test_cmp expected README',
});

checkScripts(t, 'unwritten-file', {
  'a helper may write it': `run () { a 2>err; }\n${wholeScriptOf('run && ! grep b err')}`,
  'so may a file that is out of sight': `. "$lib"\n${wholeScriptOf('run && ! grep b err')}`,
});
