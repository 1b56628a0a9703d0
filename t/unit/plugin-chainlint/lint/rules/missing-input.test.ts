import t from 'tap';
import { checkBodies, checkScripts } from '../../cases.js';

checkBodies(t, 'missing-input', {
  'a pattern alone finds nothing': '! grep a⚑ && grep -q "a file"⚑ && ! grep -e a -e b⚑ && grep -A 1 "$a"⚑ | b',
  'a file is input': 'grep a f && grep -e a f && grep -f p f && grep -r a && grep a <f && grep a <<<b',
  'so is a pipe or a redirection further out': 'b | grep a && b | (c && grep a) && { grep a; } <f && b | x=$(grep a)',
  "and a function's caller": 'f () { grep a; }',
  'and exec': 'exec <f && grep a',
  'an expansion may hold the file': 'grep $args && grep "$@"',
  'help needs no input': 'grep --help a',
});

checkScripts(t, 'missing-input', { "so may the script's own": `test_expect_success t "grep \\"$a\\""` });
