# The end of a script: by test_done, by an exit, or by a signal.
# shellcheck disable=SC2154,SC2034,SC2016

shtest_done=
shtest_provide test_done shtest_finish

# An adopted library may have work to do at the end of a run that passed.
shtest_end_hook () { :; }

shtest_finish () {
	case $shtest_testing in
	t) shtest_bail 'test_done is called inside a test' ;;
	esac
	shtest_tidy || :
	set -- "${skip_all-}" "${test_failure-0}" "${test_external_has_tap-0}" "${GIT_TEST_CHAIN_LINT-}"
	if shtest_may_end_ahead
	then shtest_tell ended "$@"; shtest_status=0; shtest_end_hook
	else shtest_ask 'done' "$@"
	fi
	shtest_done=t
	case ${shtest_clears_trap-} in t) shtest_on_EXIT= ;; esac
	exit "$shtest_status"
}

# Runs each clean-up handler that has not had its turn.
shtest_tidy () {
	case $shtest_testing in t) shtest_clean_up ;; esac
	set -- "${test_atexit_cleanup-}" "${final_cleanup-}"
	test_atexit_cleanup=: final_cleanup=: eval_ret=0
	shtest_handlers "$1"
	shtest_handlers "$2"
	case $eval_ret in
	0) ;;
	*) shtest_tell warning "a clean-up handler at the end of the script failed with status $eval_ret" ;;
	esac
}

shtest_return () {
	return "$1"
}

# shtest_leave STATUS EARLIER_TRAP
shtest_leave () {
	shtest_evaluating=
	case $shtest_done in '') shtest_tell unfinished ;; esac
	shtest_tidy || :
	case $2 in
	?*) if shtest_return "$1"; then eval "$2"; else eval "$2"; fi ;;
	esac
	exit "$1"
}

shtest_signalled () {
	shtest_tell signal "$1"
	shtest_leave "$2" "$3"
}

# The traps that the library or the script has set run after ours. A shell
# lists its traps as commands, so an alias can read the list back.
shtest_note_trap () {
	case $1 in --) shift ;; esac
	case ${2#SIG} in
	EXIT | INT | TERM | HUP) eval "shtest_on_${2#SIG}=\$1" ;;
	esac
}

shtest_on_EXIT='' shtest_on_INT='' shtest_on_TERM='' shtest_on_HUP=''
trap >|"$shtest_channel/traps"
alias trap=shtest_note_trap
. "$shtest_channel/traps"
unalias trap

trap '{ shtest_status=$?; set +x; } 2>/dev/null 4>&2; shtest_leave "$shtest_status" "$shtest_on_EXIT"' EXIT
trap '{ set +x; } 2>/dev/null 4>&2; shtest_signalled SIGHUP 129 "$shtest_on_HUP"' HUP
trap '{ set +x; } 2>/dev/null 4>&2; shtest_signalled SIGINT 130 "$shtest_on_INT"' INT
trap '{ set +x; } 2>/dev/null 4>&2; shtest_signalled SIGTERM 143 "$shtest_on_TERM"' TERM
