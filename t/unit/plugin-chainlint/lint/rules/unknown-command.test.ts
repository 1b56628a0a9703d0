import t from 'tap';
import { checkScripts, checkWholeBodies, wholeScriptOf } from '../../cases.js';

checkWholeBodies(t, 'unknown-command', {
  'a helper is missing': '! is_hidden⚑ a && !  is_hidden⚑ b && ! test_path_is_hidden⚑ c',
  'a program is': '! no-such-program⚑',
  'in a pipe too': '! list_them⚑ | grep a',
  'and in brackets': '! { is_hidden⚑ a; } && ! (grep a b && is_shown⚑) && ! (\n\tis_gone⚑\n)',
  'unless its status is not theirs': '! { is_hidden a || b; } && ! (is_shown; b)',
  'quotes make one name of a command': '! "ls missing"⚑',
  'the shell, the library and PATH have theirs': '! cd a && ! test_cmp a b && ! ls a && ! ./a && ! $a',
  'a test may define it': ['is_hidden () { a; }', '! is_hidden a'],
  'one that is also called plainly would fail there': 'is_hidden a && ! is_hidden b',
  'eval may define it': ['eval "is_$kind () { a; }"', '! is_hidden a'],
  'an assignment may come first': '! A=1 is_hidden⚑ a',
  'a condition may ask for a program': 'if ! my_tool --version; then a; fi',
  'the test may put it on PATH': 'PATH=$PWD:$PATH && ! my_tool',
});

checkScripts(t, 'unknown-command', {
  'the script may define it': `is_hidden () { a; }\n${wholeScriptOf('! is_hidden a')}`,
  'so may a file that is out of sight': `. "$lib"\n${wholeScriptOf('! is_hidden a')}`,
  'the script may put a program on PATH': `PATH=$x:$PATH\n${wholeScriptOf('! no-such-program')}`,
  'a prerequisite may stand for it': "test_expect_success A t '! no-such-program'\ntest_done",
});

checkWholeBodies(t, 'unknown-command', { 'it may be under test': '! my_tool' }, { programs: ['my_tool'] });
