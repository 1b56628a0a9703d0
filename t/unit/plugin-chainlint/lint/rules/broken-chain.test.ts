import t from 'tap';
import { checkBodies, checkScripts, findingsOf, scriptOf } from '../../cases.js';

checkBodies(t, 'broken-chain', {
  'a newline breaks the chain': 'a⚑\nb &&\nc',
  'a semicolon breaks the chain': 'a;⚑ b',
  'the last command needs nothing': 'a &&\nb;',
  'the mark comes before a comment': 'a⚑ # why\nb',
  'the mark comes before the lines of a here-doc': 'cat <<EOF >out⚑\nx; y\nEOF\nb',
  'subshells, groups and functions are checked': '(a;⚑ b) && { a;⚑ b; } && f () { a;⚑ b; } && function g { a;⚑ b; }',
  'conditions and branches are checked': 'if a;⚑ b; then a;⚑ b; elif c; then d; else a;⚑ b; fi',
  'the arms of a case are checked': 'case x in (a|b) a;⚑ b ;; c) a ;& d) a ;;& *) esac',
  'loops are checked': 'for x in 1; do a;⚑ b; done⚑\nwhile a; do a;⚑ b; done',
  'substitutions are checked, however they are wrapped':
    'x="$(a;⚑ b)" && y=${z:-$(a;⚑ b)} && c `a;⚑ b` <(a;⚑ b) $(( $(a;⚑ b) ))',
  'another operator is not a missing &&': 'a ||\nb |\nc &\nd',
  'return, exit and continue need no &&': 'a || return 1\nb || exit\nc && continue\nd',
  'exit as an argument still needs &&': 'echo exit⚑\nb',
  'reading the status is not a missing &&':
    'a\ntest $? = 1 &&\nb\nx=${?} &&\nc\necho "$(($? + 1))" &&\nd\necho "$(echo $?)"',
  'a compound command may start by reading the status':
    'a\nif test $? = 1; then b; fi &&\nc\ncase $? in 0) esac &&\nd\n(( $? ))',
  'a here-doc may read the status': 'a\ncat <<EOF\n$?\nEOF',
  'PIPESTATUS counts as reading the status': 'a | b\ntest "${PIPESTATUS[0]}" = 1',
  'a quoted $? does not read the status': "a⚑\necho \\$?⚑\necho '$?'⚑\ncat <<\\EOF\n$?\nEOF",
  'a $? after another command does not read the status': 'a⚑\nif b; then echo $?; fi',
  'a later false or return hides every earlier missing &&': '(a; b) &&\nif c; then echo no; false; fi',
  'a return hides no later missing &&': 'if c; then echo no; return 1; fi⚑\nb',
  'a false does not hide a missing && before the command that contains it': 'a⚑\n{ echo no; false; }',
  'a false after && hides nothing': 'a⚑\nb && false',
  'reserved words as arguments are plain': 'for x in 1; do echo done && { git show HEAD@{0} }; } || return 1; done',
  'bash syntax is not a missing &&':
    'read x <<<"$y" &&\n(( n = 1 << 2 )) &&\n[[ a < b &&\n(c) ]] &&\nx=(a\nb) &&\na &>out &&\na |& b',
});

checkScripts(t, 'broken-chain', {
  'a status that the script expands is not read by the body': 'test_expect_success t "\na⚑\necho $?\n"',
  'an escaped $? in a double-quoted body reads the status': 'test_expect_success t "\na\necho \\$?\n"',
  'a substitution that the script expands is not part of the body': 'test_expect_success t "echo $(a; b)"',
  'the mark comes after a whole quote escape': "test_expect_success t '\necho '\\''x'\\''⚑\nb\n'",
  'commands outside tests need no chain': 'a\nb; c\nf () { a; b; }',
});

t.same(
  findingsOf('broken-chain', scriptOf('\tsort -k2 in >actual\n\té; b')).map(({ at }) => [at.line, at.column]),
  [
    [2, 20],
    [3, 3],
  ],
  'a finding is located at the last character before its mark',
);

checkBodies(t, 'broken-chain', {
  'no status matters on the way to the end of the script':
    'a || { echo why; cat log; error what; } && b || { skip_all=why; test_done; }',
  'the end of the script hides no missing && outside its block': 'a;⚑ b || { echo why; BUG what; }',
  'a check before test_done still needs &&': '{ a;⚑ test_done; }',
});

t.same(
  ['NO_CHAIN_LINT', 'A,NO_CHAIN_LINT', '!NO_CHAIN_LINT', 'NO_CHAIN_LINTER'].map(
    (prerequisites) => findingsOf('broken-chain', `test_expect_success ${prerequisites} title 'a; b'`).length,
  ),
  [0, 0, 1, 1],
  'the prerequisite NO_CHAIN_LINT opts a test out',
);
