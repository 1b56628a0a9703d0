# Clean-up handlers. Each list is shell code, newest handler first, that leaves a failure's status in eval_ret. Suites'
# wrappers add their own handlers to these variables in the same format.
# shellcheck disable=SC2034,SC2154,SC3028

shtest_steps=0

test_when_finished() {
	[ -n "${shtest_testing-}" ] || shtest_bug 'test_when_finished was called outside a test: use test_atexit' || return 1
	shtest_keep_step test_when_finished ${1+"$@"} || return 1
	test_cleanup="shtest_take_step $shtest_steps; $test_cleanup"
}

test_atexit() {
	shtest_keep_step test_atexit ${1+"$@"} || return 1
	test_atexit_cleanup="shtest_take_step $shtest_steps; $test_atexit_cleanup"
	[ -z "$shtest_sets_traps" ] || shtest_restore_exit_trap
}

cleanup() {
	shtest_keep_step cleanup ${1+"$@"} || return 1
	final_cleanup="shtest_take_step $shtest_steps; $final_cleanup"
	[ -z "$shtest_sets_traps" ] || shtest_restore_exit_trap
}

# shtest_keep_step HELPER CODE...: stores a handler in its own variable, so that a `return`, a comment or a syntax
# error in it cannot affect the other handlers.
shtest_keep_step() {
	[ "$#" -gt 1 ] || shtest_usage "$1 CODE..." || return 1
	[ "${BASH_SUBSHELL-0}" = "$shtest_own_subshell" ] ||
		shtest_bug "$1 was called in a subshell, where the clean-up would be lost; call it outside the subshell" || return 1
	shift
	shtest_join "$@"
	shtest_steps=$((shtest_steps + 1))
	eval "shtest_step_$shtest_steps=\$shtest_joined"
}

shtest_take_step() {
	eval "set -- \"\$1\" \"\${shtest_step_$1-}\" \"\${eval_ret:-0}\""
	unset "shtest_step_$1"
	if shtest_body "$2"
	then
		eval_ret=$3
	else
		eval_ret=$?
		shtest_fail "clean-up failed with status $eval_ret: $2" || :
		[ "$3" -eq 0 ] || eval_ret=$3
	fi
}
