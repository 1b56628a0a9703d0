import t from 'tap';
import { checkScripts, checkWholeBodies, scriptOf, wholeScriptOf } from '../../cases.js';

checkWholeBodies(t, 'unread-expectation', {
  'the comparison is missing': 'a >actual && echo b >expect⚑',
  'whatever the form of the name': 'a >"expected.err"⚑ && a > d/out.expect⚑',
  'the same test overwrites it': 'a >expect⚑ && b >expect && test_cmp expect actual',
  'the next test does': ['a >expect⚑', 'b >expect && test_cmp expect actual'],
  'a comment reads nothing': 'a >expect⚑\n# test_cmp expect actual',
  'nor does rm': 'a >expect⚑ && rm -f expect',
  'the last of several parts is found': 'a >expect && b >>expect⚑',
  'any command may read it':
    'a >expect && b --file=expect && a >expect && b <expect && a >expect && x=$(cat "./expect")',
  'so may a later test': ['a >expect', 'b', 'test_cmp expect actual'],
  'also past a test in another directory': ['a >expect', '(cd d && b >expect && c expect)', 'c expect'],
  'or add to it first': ['a >expect', 'b >>expect && c expect'],
  'branches do not overwrite one another': 'if a; then b >expect; else c >expect; fi && d expect',
  'nor do directories': 'a >expect && (cd d && b >expect && c expect) && c expect',
  'nor does a command that may not run': 'a >expect && { b || c >expect; } && d expect',
  'nor a branch of a later test': ['a >expect', 'if b; then c >expect; fi && d expect', 'b || c >expect && d expect'],
  'nor its other directory': ['a >expect', '(cd d && b >expect) && c expect', 'a >expect', 'b >d/expect && c expect'],
  'the next round may read it': 'for x; do a expect && b >expect || return 1; done',
  'a variable may name it': ['a >expect.1 && a >expect.2', 'for i in 1 2; do b expect.$i || return 1; done'],
  'also one that was set before': 'f=expect && a >expect && b $f',
  'so may a glob': 'a >one.expect && cat *.expect',
  'so may a clean-up': 'test_when_finished "test_cmp expect actual" && a >expect',
  'or a script that a test has written': ['write_script hook <<E\ncat expect\nE', 'a >expect && b'],
  'or a function that a test has defined': ['check () { b expect; }', 'a >expect && check'],
  'a test may load code that is out of sight': ['. "$lib"', 'a >expect && check'],
  'a block may write it': '{ a && b; } >expect⚑ && for x; do c; done >d.exp⚑',
  'one line may hold all': ['echo a >expect⚑', 'echo b >expect && c expect'],
  'a glob or braces may name it': [
    'a >expect1 && b exp*',
    'a >expect2 && diff {expect2,b}',
    'a >expect.a && b expect.{a,b}',
  ],
  'so may a word with a variable': ['f () { test_cmp "$1.$2" b; }', 'a >a.expect && f a expect'],
  'its folder may be read': ['a >d/expect1 && diff -r d e', 'a >expect2 && git add .'],
  'a checker may be out of sight': 'a >expect && ./check.sh',
});

checkScripts(t, 'unread-expectation', {
  'a helper may read it, at any depth': `inner () { b expect; }\nouter () { inner; }\n${wholeScriptOf('a >expect && outer')}`,
  'but only if it is called': `check () { b expect; }\n${wholeScriptOf('a >expect && check', 'a >expect⚑')}`,
  'a test that may be skipped overwrites nothing': `${scriptOf('a >expect')}test_expect_success A t 'b >expect && c expect'\n${wholeScriptOf('c expect')}`,
  'in a loop, an earlier test may read it': `for x\ndo\n${scriptOf('b expect')}${scriptOf('a >expect')}done\ntest_done`,
  'so may a file that is out of sight': `. "$lib"\n${wholeScriptOf('a >expect && check')}`,
  'or the script that sources this one': scriptOf('a >expect'),
});

checkScripts(
  t,
  'unread-expectation',
  {
    'the top level may write it': `cat >expect⚑ <<E\na\nE\n${wholeScriptOf('a >actual', 'b >expect && c expect')}`,
    'for a later test': `a >expect\n${wholeScriptOf('b', 'c expect')}`,
    'which a branch may leave as it is': `a >expect\nif b; then c >expect; fi\nb && c >expect\n${wholeScriptOf('d expect')}`,
    'for one that reads its folder': `a >expect\n${wholeScriptOf('git add .')}`,
    'or before it changes its directory': `a >expect\ncd d\nb >expect\n${wholeScriptOf('c ../expect expect')}`,
  },
  { strict: true },
);
