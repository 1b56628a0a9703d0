import t from 'tap';
import { checkBodies, checkScripts } from '../../cases.js';

checkBodies(t, 'missing-input', {
  'a pattern alone finds nothing': '! grep a⚑ && grep -q "a file"⚑ && ! grep -e a -e b⚑ && grep -A 1 "$a"⚑ | b',
  'a file is input': 'grep a f && grep -e a f && grep -f p f && grep -r a && grep a <f && grep a <<<b',
  'a pipe or a redirection of an enclosing command is input':
    'b | grep a && b | (c && grep a) && { grep a; } <f && b | x=$(grep a)',
  "a function's caller may give input": 'f () { grep a; }',
  'exec may give input': 'exec <f && grep a',
  'an expansion may contain the file': 'grep $args && grep "$@"',
  'long options are parsed': 'grep --regexp=a⚑ && ! grep --label x needle⚑ && grep --max-c 1 a⚑ && grep -ea⚑',
  'a recursive search reads the directory': 'grep --recur a && grep --dereference a && grep -d recurse a',
  'test_grep needs a file too': 'test_grep ! a⚑ && test_grep "a err"⚑ && test_grep ! -e a⚑ && test_grep ! a f',
  "a suite's own test_grep may have a default file": 'test_grep () { grep "$1" out; } && test_grep a',
  'help needs no input': 'grep --help a',
});

checkScripts(t, 'missing-input', {
  'an expansion in a double-quoted body may contain the file': `test_expect_success t "grep \\"$a\\""`,
});
