# How the script comes to use the harness's test functions.
# shellcheck disable=SC2154,SC2034

shtest_load_builtin () {
	shtest_ask builtin "${SHARNESS_TEST_OUTDIR:-${TEST_OUTPUT_DIRECTORY-}}" "$PWD"
	shtest_source_builtin
}

shtest_source_builtin () {
	shtest_take_over builtin
	: "${TEST_DIRECTORY:=$shtest_test_directory}"
	exec 5>&1 6<&0 7>&2
	shtest_use_terminal
	. "$shtest_harness/lib/index.sh"
}

shtest_load_on_demand () {
	\. "$shtest_harness/on-demand.sh"
}

# For a script that sources files but no library: it stays in its own directory,
# where its relative paths lead to them, until its first test.
shtest_load_builtin_outside () {
	shtest_load_builtin
	command cd "$shtest_test_directory" && shtest_outside=$PWD shtest_standing=''
}

shtest_take_over () {
	shtest_way=$1 shtest_outside=
	unalias . source 2>/dev/null || :
	exec 3>"$shtest_channel/output" 4>&3
	. "$shtest_harness/evaluate.sh"
	. "$shtest_harness/check-117.sh"
	. "$shtest_harness/test.sh"
	. "$shtest_harness/run-ahead.sh"
	. "$shtest_harness/finish.sh"
	shtest_stop_intercepting
}

# Debugging helpers expect the user on descriptors 5, 6 and 7.
shtest_use_terminal () {
	case $shtest_attached in
	t) exec 5>/dev/tty 6</dev/tty 7>&5 ;;
	esac
}
