# Handles the end of a script, whether by test_done, an exit or a signal.
# Owns: shtest_done shtest_status shtest_on_* shtest_harness_traps shtest_script_traps shtest_signal_name shtest_exit_trap
# shellcheck disable=SC2064,SC2154,SC2034,SC2016,SC3044

shtest_done=''

test_done () {
	case $shtest_testing in t) shtest_bail 'test_done is called inside a test' ;; esac
	shtest_run_final_clean_up || :
	shtest_ask 'done' "${skip_all-}" "${test_failure-0}" "${test_external_has_tap-0}" "${GIT_TEST_CHAIN_LINT-}"
}

# shtest_end STATUS NUMBER PASSED FAILED FIXED BROKEN: ends the script. The runner sends this call as an answer.
shtest_end () {
	shtest_done=t shtest_status=$1
	shift
	shtest_closed "$@"
	shtest_end_hook
	exit "$shtest_status"
}

shtest_end_hook () { :; }

# Runs the clean-up handlers that have not run yet.
shtest_run_final_clean_up () {
	shtest_tell_secrets
	case $shtest_testing in t) shtest_clean_up test_cleanup ;; esac
	eval_ret=0
	shtest_clean_up test_atexit_cleanup
	shtest_clean_up final_cleanup
	case $eval_ret in
	0) ;;
	*) shtest_tell warning "a clean-up handler at the end of the script failed with status $eval_ret" ;;
	esac
}

shtest_return () { return "$1"; }

# shtest_leave STATUS OWN_TRAP: runs the clean-up handlers, and then the script's own trap with STATUS in $?.
shtest_leave () {
	shtest_evaluating=
	case $shtest_done in '') shtest_catch_up; shtest_tell unfinished ;; esac
	shtest_run_final_clean_up || :
	case $2 in ?*) if shtest_return "$1"; then eval "$2"; else eval "$2"; fi ;; esac
}

# shtest_signalled NAME STATUS: reports a signal to the runner, runs the clean-up and the script's own trap, and exits.
shtest_signalled () {
	shtest_tell signal "SIG$1"
	eval "shtest_leave $2 \"\${shtest_on_$1-}\""
	exit "$2"
}

# Saves the script's own traps in shtest_on_SIGNAL. `trap` prints them as commands, which are sourced with `trap`
# aliased.
shtest_read_traps () {
	shtest_harness_traps='' shtest_script_traps=''
	trap >|"$shtest_channel/traps"
	case $shtest_aliases in off) shopt -s expand_aliases ;; esac
	alias trap=shtest_note_trap
	. "$shtest_channel/traps"
	unalias trap
	case $shtest_aliases in off) shopt -u expand_aliases ;; esac
}

shtest_note_trap () {
	case $1 in --) shift ;; esac
	case $1 in *shtest_leave* | *shtest_signalled* | *shtest_stop*) shtest_harness_traps="$shtest_harness_traps ${2#SIG}"; return ;; esac
	shtest_script_traps="$shtest_script_traps ${2#SIG} "
	case ${2#SIG} in EXIT | INT | TERM | HUP) eval "shtest_on_${2#SIG}=\$1" ;; esac
}

# Handles a request to stop. A new job briefly inherits its shell's handlers, and would lose a SIGTERM or SIGHUP if
# those were trapped. So the runner sends SIGPROF instead, and writes the real signal's name to stop.sh.
shtest_stop () {
	shtest_read_traps
	. "$shtest_channel/stop.sh"
	shtest_signalled "$@"
}

shtest_exit_trap='{ shtest_status=$?; set +x; } 2>/dev/null 4>&2; shtest_leave "$shtest_status" "${shtest_on_EXIT-}"'

# If the script has replaced or removed the harness's EXIT trap, installs it again so that test_atexit handlers
# still run. The script's trap then runs after them. This is called around tests, in scripts that mention `trap`.
shtest_restore_exit_trap () {
	case ${test_atexit_cleanup:-:}${final_cleanup:-:} in ::) return 0 ;; esac
	set -- "${shtest_on_EXIT-}"
	shtest_on_EXIT=
	shtest_read_traps
	case $shtest_harness_traps in *EXIT*) shtest_on_EXIT=$1; return 0 ;; esac
	if shtest_in_main_shell
	then trap "$shtest_exit_trap" EXIT
	else shtest_on_EXIT=$1
	fi
}

shtest_in_main_shell () {
	case $shtest_family in
	ksh93) eval 'command [ "${.sh.subshell}" = 0 ]' ;; # Its subshells often share the process.
	*) command [ "$(exec /bin/sh -c 'echo "$PPID"')" = "$$" ] ;;
	esac
}

shtest_read_traps
trap "$shtest_exit_trap" EXIT
trap '{ set +x; } 2>/dev/null 4>&2; shtest_signalled INT 130' INT
trap '{ set +x; } 2>/dev/null 4>&2; shtest_stop' PROF

# Once there is an EXIT trap, bash catches every fatal signal. A job inherits those handlers for a moment, and loses
# a signal that arrives then. Setting and removing a trap restores the default action, which boot.sh has recorded.
case $shtest_family in bash)
	for shtest_signal_name in TERM HUP USR1 USR2
	do
		case $shtest_script_traps in
		*" $shtest_signal_name "*) ;;
		*) trap : "$shtest_signal_name"; trap - "$shtest_signal_name" ;;
		esac
	done
esac
