import t from 'tap';
import { checkBodies, checkScripts, fixedBody } from '../../cases.js';

checkBodies(t, 'unspaced-negation', {
  'a name is joined to the !': '!grep⚑ a b && if !is_set⚑; then c; fi && !"$prog"⚑ && !./prog⚑ && ![⚑ -f a ]',
  'other uses of ! are correct': '! grep a b && test a != b && echo !a && case $a in !b) c ;; esac && !(a)',
});

checkScripts(t, 'unspaced-negation', {
  'code outside tests is checked': 'if !test_have_prereq⚑ A; then b; fi\nf () { !grep⚑ a b; }',
  'text after the end of the script is not code': 'test_done\n!data',
});

t.equal(fixedBody('a && !grep b c'), 'a && ! grep b c', 'the fix adds the space');
for (const body of ['a | !grep b', '!a | b', 'A=1 !a', '! !a']) t.equal(fixedBody(body), body, `${body} is not fixed`);
