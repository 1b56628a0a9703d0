import t from 'tap';
import { checkBodies, checkScripts, scriptOf } from '../../cases.js';

checkBodies(t, 'inverted-grep', {
  'reports -v in an assertion': 'grep -v a f⚑ && test_grep -qv a f⚑ && grep a --invert-match f >/dev/null⚑',
  'reports it after a command that prints a list': 'cat f | grep -v a⚑ && b list | grep -v a⚑',
  'reports rg -v': 'rg -v a f⚑ && rg -r -v a f && ! rg -v a f',
  'ignores a filter': 'grep -v a f >g && grep -v a f | b && x=$(grep -v a f) && { grep -v a f && b; } >g',
  'ignores a negated search, which checks that every line matches':
    '! grep -v a f && test_grep ! -v a f && ! { grep -v a f; }',
  'ignores a condition': 'if grep -v a f; then false; fi && { grep -v a f && return 1 || :; }',
  'ignores input of one line': 'echo "$x" | grep -v a && b | head -n 1 | grep -v a && grep -v a <<<$x',
  'ignores a search for a line that is not blank or a comment': 'grep -v "^$" f && grep -v "^#" f',
  'ignores -v as the pattern': 'grep -e -v f && grep -- -v f && grep -everbose f',
  "a function's caller may want the output": 'f () { grep -v a f; }',
  'ignores a file that is checked to have one line': 'test_line_count = 1 out && grep -v a out',
  'reports it after 2>&1': 'a 2>&1 | grep -v b⚑',
});

checkScripts(t, 'inverted-grep', {
  'checks a helper that tests use as an assertion': `lacks () { grep -v "$1" f⚑; }\n${scriptOf('lacks a')}`,
  'ignores a helper that is used as a filter': `lacks () { grep -v "$1" f; }\n${scriptOf('lacks a | b')}`,
  'ignores a helper whose output is redirected': `lacks () { grep -v "$1" f; } >g\n${scriptOf('lacks a')}`,
});
