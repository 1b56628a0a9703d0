import t from 'tap';
import { checkBodies, checkScripts, scriptOf } from '../../cases.js';

checkBodies(t, 'inverted-grep', {
  'it asserts no absence': 'grep -v a f⚑ && test_grep -qv a f⚑ && grep a --invert-match f >/dev/null⚑',
  'nor does it at the end of a listing': 'cat f | grep -v a⚑ && b list | grep -v a⚑',
  'a filter is left': 'grep -v a f >g && grep -v a f | b && x=$(grep -v a f) && { grep -v a f && b; } >g',
  'negated, it says that every line matches': '! grep -v a f && test_grep ! -v a f && ! { grep -v a f; }',
  'so it does as a condition': 'if grep -v a f; then false; fi && { grep -v a f && return 1 || :; }',
  'one line has nothing to hide behind': 'echo "$x" | grep -v a && b | head -n 1 | grep -v a && grep -v a <<<$x',
  'it may ask for a line with something on it': 'grep -v "^$" f && grep -v "^#" f',
  '-v may be the pattern': 'grep -e -v f && grep -- -v f && grep -everbose f',
  "a function's caller may want the output": 'f () { grep -v a f; }',
  'one line may be checked so': 'test_line_count = 1 out && grep -v a out',
  'output and messages are several lines': 'a 2>&1 | grep -v b⚑',
});

checkScripts(t, 'inverted-grep', {
  'a helper that tests assert is a check too': `lacks () { grep -v "$1" f⚑; }\n${scriptOf('lacks a')}`,
  'one that filters is not': `lacks () { grep -v "$1" f; }\n${scriptOf('lacks a | b')}`,
  'nor is one with a file of its own': `lacks () { grep -v "$1" f; } >g\n${scriptOf('lacks a')}`,
});
