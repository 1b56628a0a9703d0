# The built-in library. See docs/reference/library.md. Loading it starts no process.
#
# Helpers call only private functions, so a script may redefine any public one. Scripts may also define functions named
# test, echo or printf, so these files use `[` and `command`. ksh93 has no `local`, so values that must survive a
# user's command are kept in positional parameters. `return` always has an argument, because inside a trap a bare
# `return` gives the status from before the trap.
# shellcheck disable=SC1090,SC2034,SC2154,SC3028

for shtest_topic in environment output arguments messages prerequisites platform clean-up commands paths \
	contents compare grep text variables filters properties
do
	. "$shtest_harness/lib/$shtest_topic.sh"
done

LF=$shtest_nl SQ=\'
test_cleanup=: test_atexit_cleanup=: final_cleanup=: shtest_own_subshell=${BASH_SUBSHELL-0}
satisfied_prereq=' ' missing_prereq=''
case ${GIT_TEST_LONG-} in
'' | 0 | false | no | off) [ -z "${TEST_LONG-}" ] || test_set_prereq EXPENSIVE ;;
*) test_set_prereq EXPENSIVE ;;
esac
[ -z "${TEST_INTERACTIVE-}" ] || test_set_prereq INTERACTIVE

[ -z "$trace" ] || . "$shtest_harness/lib/trace.sh"

# As in sharness, extensions load while the working directory is still the script's own.
[ ! -d "$SHARNESS_TEST_DIRECTORY/sharness.d" ] || . "$shtest_harness/lib/extensions.sh"

export HOME="$TRASH_DIRECTORY"
command cd -P "$TRASH_DIRECTORY" || shtest_bail "cannot enter the trash directory '$TRASH_DIRECTORY'"
