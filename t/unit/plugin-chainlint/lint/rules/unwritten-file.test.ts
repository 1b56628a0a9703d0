import t from 'tap';
import { checkScripts, checkWholeBodies, wholeScriptOf } from '../../cases.js';

checkWholeBodies(t, 'unwritten-file', {
  'the redirection is missing': 'a && ! grep b err⚑ && ! grep c <out⚑',
  'the name differs from the one that was written': 'a >log && ! grep b lgo⚑',
  'a comparison may fail for the same reason': 'a >expect && test_must_fail test_cmp expect actual⚑',
  'nothing has run that could write it': 'echo a >b && test -f b && ! grep c d⚑',
  'a later test comes too late': ['a && ! grep b err⚑', 'a 2>err'],
  'an earlier test may write it': ['a 2>err', '! grep b err'],
  'any mention may write it': 'a -o out && ! grep b out && cp x err && ! grep b err',
  'a word with a variable may write it': 'a >out$n && ! grep b out1',
  'the program may write a file of its own': 'a && ! grep b config && a >out && ! grep b a.log && c out',
  'the file may be known to be missing': 'a && ! grep -s b err && ! grep b err 2>/dev/null',
  'a positive check fails by itself': 'a && grep b err',
  'finds a typo': 'a >listing && b listing && ! grep c lsiting⚑',
  'reports any name until a program has run': ['echo a >b', '! grep a c⚑', 'make && ! grep a d'],
  "an option's value is not the pattern": '! grep --label x needle && ! grep --include x err && ! grep --unknown x err',
  'reports rg, whose -s and -r differ from those of grep': 'a && ! rg b err⚑ && ! rg -s -r x b out⚑',
  'rg with no file searches the directory': 'a && ! rg err && ! rg -t c err && ! rg -g x err',
  'a wrapper may run the check': 'a && ! env A=1 grep b err⚑',
  'a program may derive the name from an argument': [
    'gunzip err.gz && ! grep zz err',
    'prog job1 >job.out && ! grep ERROR job1.out',
    'prog --config=d/job2.cfg >job.out && ! grep ERROR job2-run.out',
  ],
  'the test may unpack it': ['tar xf logs.tar && ! grep a err', 'gunzip *.gz && ! grep a out'],
  'a command that only reads a similar name does not write it': 'a >err.raw && cat err.raw && ! grep b err⚑',
  'the test may copy it with other files': ['mv tmp/* . && ! grep a out', 'cp -R d/. . && ! grep a err'],
  'an option may name the file': 'a -oout && ! grep b out',
  'an archive may contain it': 'tar xf a.tar >log && ! grep a README && ! test_cmp expected README',
});

checkScripts(t, 'unwritten-file', {
  'a helper may write it': `run () { a 2>err; }\n${wholeScriptOf('run && ! grep b err')}`,
  'an unknown sourced file cannot write it unless one of its functions is called': `. "$lib"\n${wholeScriptOf('make && ! grep b err⚑')}`,
  'an unknown sourced file may bring other files': `. "$lib"\n${wholeScriptOf('! grep a config && ! test_cmp expect b')}`,
  'a file that a test sources may write it': wholeScriptOf('. ./generated && ! grep b err'),
  'an unknown sourced file may write it': `. "$lib"\n${wholeScriptOf('run && ! grep b err')}`,
});
