import t from 'tap';
import { checkBodies } from '../../cases.js';

checkBodies(
  t,
  'masked-exit',
  {
    'reports a program on the left of a pipe': 'git a⚑ | git b⚑ | git c',
    'reports a pipe in brackets and in an assignment': '(cd x && git a⚑) | b && v=$(git a⚑ | b)',
    'reports a substitution in an argument': 'test "$(git a⚑)" = x && echo `git b⚑` && export v=$(git c⚑)',
    'reports a substitution in a for list, a redirection or an assignment before a command':
      'for x in $(git a⚑); do V=$(git b⚑) c >"$(git d⚑)" || return 1; done',
    'reports a substitution in an unquoted here-doc': 'cat <<E && cat <<\\F\n$(git a⚑)\nE\n$(git b)\nF',
    'only the last substitution of an assignment counts': 'v=$(git a⚑)$(git b) && w="$(git c)"',
    'the program may have a path, a prefix or a runner':
      '"$DIR/git" a⚑ | b && V=1 env W=2 git a⚑ | b && test_expect_code 1 git a⚑ | b && "$PROG" a⚑ | b',
    'other commands are not under test': "echo git | gitk | b && echo $(command -v git) && echo '$(git a)'",
    'a status that is looked at is not lost': 'echo $(git a || echo failed) $(git a; echo $?) $(if git a; then b; fi)',
    'a guard that always fails does not keep the status':
      'echo $(git a⚑ || false) $(git b⚑ || { echo why; false; }) $(git c⚑ || (echo why; exit 1)) $(git d⚑ || die why)',
    'a guard on the left of a pipe does not keep the status': '{ git a⚑ || { cat log; return 1; }; } | b',
    'a failure that is explicitly ignored is not reported': 'echo $(git a || exit 0) $(git b || false || true)',
    'any wrapper that passes the status on is recognised': 'timeout 5 git a⚑ | b && test_terminal git a⚑ | b',
    'pipefail keeps the status': 'set -o pipefail && git a | b',
  },
  { strict: true, programs: ['git', '$PROG'] },
);

checkBodies(t, 'masked-exit', { 'with no program named there is nothing to find': 'git a | b' }, { strict: true });
