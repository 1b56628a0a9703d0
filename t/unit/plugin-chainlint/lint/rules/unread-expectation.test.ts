import t from 'tap';
import { checkScripts, checkWholeBodies, scriptOf, wholeScriptOf } from '../../cases.js';

checkWholeBodies(t, 'unread-expectation', {
  'the comparison is missing': 'a >actual && echo b >expect⚑',
  'any usual name for expected output counts': 'a >"expected.err"⚑ && a > d/out.expect⚑',
  'the same test overwrites it': 'a >expect⚑ && b >expect && test_cmp expect actual',
  'the next test overwrites it': ['a >expect⚑', 'b >expect && test_cmp expect actual'],
  'a comment reads nothing': 'a >expect⚑\n# test_cmp expect actual',
  'rm reads nothing': 'a >expect⚑ && rm -f expect',
  'the last of several parts is found': 'a >expect && b >>expect⚑',
  'a glob may read it after any number of commands': `a >expect && ${'b && '.repeat(1001)}c ex*`,
  'any command may read it':
    'a >expect && b --file=expect && a >expect && b <expect && a >expect && x=$(cat "./expect")',
  'a later test may read it': ['a >expect', 'b', 'test_cmp expect actual'],
  'a write in another directory does not overwrite it': ['a >expect', '(cd d && b >expect && c expect)', 'c expect'],
  'a later test may append to it and read it': ['a >expect', 'b >>expect && c expect'],
  'branches do not overwrite one another': 'if a; then b >expect; else c >expect; fi && d expect',
  'a subshell in another directory does not overwrite it': 'a >expect && (cd d && b >expect && c expect) && c expect',
  'a command that may not run does not overwrite it': 'a >expect && { b || c >expect; } && d expect',
  'a branch of a later test does not overwrite it': [
    'a >expect',
    'if b; then c >expect; fi && d expect',
    'b || c >expect && d expect',
  ],
  'a later test in another directory does not overwrite it': [
    'a >expect',
    '(cd d && b >expect) && c expect',
    'a >expect',
    'b >d/expect && c expect',
  ],
  'the next iteration may read it': 'for x; do a expect && b >expect || return 1; done',
  'a variable may name it': ['a >expect.1 && a >expect.2', 'for i in 1 2; do b expect.$i || return 1; done'],
  'a variable that was set earlier may name it': 'f=expect && a >expect && b $f',
  'a glob may name it': 'a >one.expect && cat *.expect',
  'clean-up code may read it': 'test_when_finished "test_cmp expect actual" && a >expect',
  'a script that a test has written may read it': ['write_script hook <<E\ncat expect\nE', 'a >expect && b'],
  'a function that a test has defined may read it': ['check () { b expect; }', 'a >expect && check'],
  'a test may source unknown code': ['. "$lib"', 'a >expect && check'],
  'a block may write it': '{ a && b; } >expect⚑ && for x; do c; done >d.exp⚑',
  'finds it in one-line bodies': ['echo a >expect⚑', 'echo b >expect && c expect'],
  'a glob or braces may name it': [
    'a >expect1 && b exp*',
    'a >expect2 && diff {expect2,b}',
    'a >expect.a && b expect.{a,b}',
  ],
  'a word with a variable may name it': ['f () { test_cmp "$1.$2" b; }', 'a >a.expect && f a expect'],
  'braces may complete its name': ['a >o.expect && cmp o.{expect,actual}', 'a >p.exp && b p{.exp,.out}'],
  'a program may derive its name': [
    'echo 1+1 >calc.exp && make calc.out',
    'a >sum.exp && prog sum',
    'a >b.exp && make',
  ],
  'another expected file is not related to it': 'a >expect.1⚑ && a >expect.2 && b expect.2',
  'a comment after a command reads nothing': 'a >expect⚑ && b # test_cmp expect actual',
  'its folder may be read': ['a >d/expect1 && diff -r d e', 'a >expect2 && git add .'],
  'a checking script may read it': 'a >expect && ./check.sh',
});

checkScripts(t, 'unread-expectation', {
  'a helper may read it, at any depth': `inner () { b expect; }\nouter () { inner; }\n${wholeScriptOf('a >expect && outer')}`,
  'a helper reads it only where it is called': `check () { b expect; }\n${wholeScriptOf('a >expect && check', 'a >expect⚑')}`,
  'a test that may be skipped overwrites nothing': `${scriptOf('a >expect')}test_expect_success A t 'b >expect && c expect'\n${wholeScriptOf('c expect')}`,
  'in a loop, an earlier test may read it': `for x\ndo\n${scriptOf('b expect')}${scriptOf('a >expect')}done\ntest_done`,
  'an unknown sourced file may read it': `. "$lib"\n${wholeScriptOf('a >expect && check')}`,
  'an unknown sourced file cannot read it unless one of its functions is called': `. "$lib"\n${wholeScriptOf('set_up && echo a >expect⚑ && echo b >expect && use_it', 'echo c >expect⚑')}`,
  'a helper may call a function of an unknown sourced file': `. "$lib"\nf () { check_it; }\n${wholeScriptOf('echo a >expect && f')}`,
  'an unknown file that is sourced later may read it': `${scriptOf('echo a >expect')}. "$more"\ntest_done`,
  'a dot in a string or a here-doc sources nothing': wholeScriptOf('a "b" . c && cat <<E\n. ./d\nE', 'a >expect⚑ && b'),
  'the script that sources this file may read it': scriptOf('a >expect'),
});

checkScripts(
  t,
  'unread-expectation',
  {
    'the top level may write it': `cat >expect⚑ <<E\na\nE\n${wholeScriptOf('a >actual', 'b >expect && c expect')}`,
    'a later test may read what the top level wrote': `a >expect\n${wholeScriptOf('b', 'c expect')}`,
    'a top-level branch may not overwrite it': `a >expect\nif b; then c >expect; fi\nb && c >expect\n${wholeScriptOf('d expect')}`,
    'the next test may read its directory': `a >expect\n${wholeScriptOf('git add .')}`,
    'the top level may change its directory afterwards': `a >expect\ncd d\nb >expect\n${wholeScriptOf('c ../expect expect')}`,
  },
  { strict: true },
);
