import t from 'tap';
import { checkScripts, checkWholeBodies, wholeScriptOf } from '../../cases.js';

checkWholeBodies(t, 'unknown-command', {
  'an undefined helper is reported': '! is_hidden⚑ a && !  is_hidden⚑ b && ! test_path_is_hidden⚑ c',
  'a comment is not a use of the command': '! is_hidden⚑ a # is_hidden is new',
  'a missing program is reported': '! no-such-program⚑',
  'a command in a negated pipe is reported': '! list_them⚑ | grep a',
  'a command in negated braces or parentheses is reported':
    '! { is_hidden⚑ a; } && ! (grep a b && is_shown⚑) && ! (\n\tis_gone⚑\n)',
  'a command that does not decide the status of its group is not reported':
    '! { is_hidden a || b; } && ! (is_shown; b)',
  'a quoted command line is one unknown name': '! "ls missing"⚑',
  'builtins, library helpers and programs on PATH are known': '! cd a && ! test_cmp a b && ! ls a && ! ./a && ! $a',
  'a function that another test defines is known': ['is_hidden () { a; }', '! is_hidden a'],
  'a command that is also called without ! is not reported': 'is_hidden a && ! is_hidden b',
  'a function that eval may define is not reported': ['eval "is_$kind () { a; }"', '! is_hidden a'],
  'a command after an assignment is reported': '! A=1 is_hidden⚑ a',
  'a condition that checks for a program is not reported': 'if ! my_tool --version; then a; fi',
  'a program is not reported if the test changes PATH': 'PATH=$PWD:$PATH && ! my_tool',
});

checkScripts(t, 'unknown-command', {
  'a function that the script defines is known': `is_hidden () { a; }\n${wholeScriptOf('! is_hidden a')}`,
  'a file with an unknown path may define the command': `. "$lib"\n${wholeScriptOf('! is_hidden a')}`,
  'a program is not reported if the script changes PATH': `PATH=$x:$PATH\n${wholeScriptOf('! no-such-program')}`,
  'a program is not reported if the test has a prerequisite': "test_expect_success A t '! no-such-program'\ntest_done",
});

checkWholeBodies(t, 'unknown-command', { 'a program under test is known': '! my_tool' }, { programs: ['my_tool'] });

checkScripts(t, 'unknown-command', {
  'the test checks the error message': wholeScriptOf('! no_such 2>err && grep "not found" err'),
  'a negative check accepts any message': wholeScriptOf('! no_such⚑ 2>err && ! grep crash err'),
});
