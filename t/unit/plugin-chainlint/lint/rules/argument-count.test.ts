import t from 'tap';
import { inspect } from '../../cases.js';

const messagesOf = (script) => inspect(`${script}\n`, { wrappers: ['both'] }).findings.map(({ message }) => message);

for (const [script, message] of Object.entries({
  "test_expect_success A B 'a title' 'true'": 'too many arguments (4)',
  "test_expect_failure 'a title' test -f log": 'too many arguments (4)',
  'test_expect_success "$a" "$b" $c title true': 'too many arguments (4)',
  "test_expect_success 'a title' '\n\ttrue\n' 'b' 'c'": 'too many arguments (4)',
  'both A B title true': 'too many arguments (4)',
  "test_expect_success 'a title' 'true' 'false'": 'too many arguments: the title is read as a prerequisite',
  "test_expect_success 'A title' PERL 'false'": 'too many arguments: the title is read as a prerequisite',
  'both () {\n# shift $4\ntest_expect_success "$1" "$2"; }\nboth A B title true': 'too many arguments (4)',
  test_expect_success: 'too few arguments (0)',
  "test_expect_success 'a title''false'": 'too few arguments (1)',
  'test_expect_success "$title" <<\\EOT\nfalse\nEOT': 'too few arguments (1)',
  "test_expect_success 'a title'\n'\n\tfalse\n'": 'too few arguments: the body is on a line of its own',
  "test_expect_success PERL 'true'\n\t'test -f log'": 'too few arguments: the body is on a line of its own',
}))
  t.same(messagesOf(script), [message], script);

for (const script of [
  'test_expect_success "$@"',
  'test_expect_success "${args[@]}"',
  'test_expect_success $args',
  'test_expect_success $a ${b:+B} title true',
  'test_expect_success "$@" A title true',
  'test_expect_success "a title" $maybe true',
  "test_expect_success 'A, !HAVE_b' title true",
  "test_expect_success 'SETUP GIT_2_5' title true",
  'test_expect_success "$a $b" title true',
  'both () { mode=$1; shift; test_expect_success "$@"; }\nboth fast A title true',
  'both () { test_expect_success "$1" "run $1"; }\nboth title',
])
  t.same(messagesOf(script), [], script);
