# The built-in library: see docs/library.md. Loading it forks nothing.
#
# Scripts may define functions named test, echo or printf, and ksh93 has no `local`. So these files
# use `[` and `command`, and keep whatever must outlive a user's command in positional parameters.
# `return` always names its status, because inside a trap a bare one gives the status from before it.
# shellcheck disable=SC1090,SC1091,SC2154

for shtest_topic in messages arguments prerequisites platform clean-up commands paths contents text variables environment
do
	# The backslash gets past the alias with which the runner watches what a script sources.
	\. "$shtest_harness/lib/$shtest_topic.sh"
done
[ -z "$trace" ] || \. "$shtest_harness/lib/trace.sh"

# As in sharness, extensions load while the working directory is still the script's own.
[ ! -d "$SHARNESS_TEST_DIRECTORY/sharness.d" ] || \. "$shtest_harness/lib/extensions.sh"

export HOME="$TRASH_DIRECTORY"
command cd -P "$TRASH_DIRECTORY" || shtest_bail "cannot enter the trash directory '$TRASH_DIRECTORY'"
