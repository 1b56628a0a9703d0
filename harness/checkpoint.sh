# Runs a body in a subshell, from a saved state. See runner/checkpoint.
# Owns: shtest_checkpoint shtest_found shtest_older shtest_saved_* shtest_new_handlers, and in the subshell
# shtest_attached shtest_has_hook
# shellcheck disable=SC2154,SC2034,SC2317,SC2016,SC3028,SC3045,SC2030,SC2031,SC2064

# shtest_run_from_checkpoint DIRECTORY SET_UP BODY
# Always fails, which makes the shell ask the runner for its next command.
shtest_run_from_checkpoint () {
	(shtest_run_isolated "$@") </dev/null >/dev/null 2>&1 3>&1 4>&1 5>&1 6<&0 7>&1
	return 1
}

shtest_run_isolated () {
	shtest_checkpoint=$1 shtest_marked=$3
	shtest_isolate
	eval "$2" || exit
	shtest_reenter_directory || exit
	trap 'shtest_tell signal TERM; shtest_run_final_clean_up; exit 1' INT TERM HUP
	shtest_perform success
	shtest_testing=
	shtest_run_final_clean_up
	exit
}

# Enters $PWD again, because that directory may have been moved or replaced. ksh93 ignores a plain `cd` to $PWD.
shtest_reenter_directory () {
	set -- "$PWD" "${OLDPWD-unset}"
	command [ -d "$1" ] && command cd / && command cd "$1" || return
	shtest_restore OLDPWD "$2"
}

# Makes this subshell look like the script's own shell to the test, and sends its messages to a file.
shtest_isolate () {
	shtest_channel=$shtest_checkpoint shtest_attached='' test_atexit_cleanup=: final_cleanup=:
	shtest_tell () { command printf '%s\000' '' "$@" >>"$shtest_checkpoint/messages"; }
	shtest_ask () { shtest_tell "$@"; }
	shtest_hide_subshells 1
}

# shtest_hide_subshells COUNT: lets a test register clean-up handlers although it runs in this many subshells.
shtest_hide_subshells () {
	case $shtest_family in bash) BASH_SUBSHELL=$((BASH_SUBSHELL - $1)) ;; esac
	shtest_force_fork
}

# Makes ksh93 fork for the current subshell, so that the subshell can be ended.
shtest_force_fork () {
	case $shtest_family in ksh93) ulimit -S -c "$(ulimit -S -c)" ;; esac
}

# shtest_is_function NAME. Does not fork.
shtest_is_function () {
	LC_ALL=C command -V "$1" >|"$shtest_checkpoint/found" || return 1
	command read -r shtest_found <"$shtest_checkpoint/found"
	case ${shtest_found#"$1"} in *' function'*) ;; *) return 1 ;; esac
}

# shtest_protect PID...: makes `kill` fail for these processes, which the script still needs.
shtest_protect () {
	shtest_older=" $* "
	shtest_is_function kill || kill () {
		for shtest_word
		do
			case $1,$shtest_older in -0,*) ;; *" ${shtest_word#-} "*) shtest_tell signal kill; return 1 ;; esac
		done
		command kill "$@"
	}
}

# The functions below keep a checkpoint for --watch. Those that are answers always fail, so that the shell asks again.

# shtest_keep_checkpoint DIRECTORY EXPECTATION: forks the server. A background job would ignore SIGINT, and a test could
# `wait` for it. So the server runs in the foreground of another subshell, which the runner then kills.
shtest_keep_checkpoint () {
	# dash writes its "Killed" message only after the next built-in command.
	{ (shtest_force_fork; (shtest_serve_reruns "$1" "$2"); exit) </dev/null; :; } 2>/dev/null
	shtest_has_checkpoint=t shtest_saved_atexit=${test_atexit_cleanup:-:} shtest_saved_final=${final_cleanup:-:}
	return 1
}

shtest_serve_reruns () {
	shtest_force_fork
	shtest_channel=$1 shtest_has_hook='' shtest_testing='' shtest_on_EXIT='' test_atexit_cleanup=: final_cleanup=:
	exec 3>"$shtest_channel/output" 4>&3
	while shtest_tell idle && command read -r shtest_line 0<>"$shtest_channel/requests"
	do
		(shtest_rerun "$2") || :
	done
}

shtest_rerun () {
	shtest_saved_expectation=$1
	. "$shtest_channel/request.sh"
	shtest_hide_subshells 3
	shtest_reenter_directory || exit
	trap "$shtest_exit_trap" EXIT
	trap 'exit 1' INT TERM HUP
	shtest_test "$shtest_saved_expectation" "$test_prereq" "$shtest_title" "$1" || :
	exit
}

shtest_wait_for_reruns () {
	shtest_has_checkpoint=
	until shtest_ask ready; do :; done
}

# Runs the test_atexit and cleanup handlers that the last test has registered, as each rerun does with its own.
shtest_run_new_exit_handlers () {
	shtest_run_handlers_since test_atexit_cleanup "${test_atexit_cleanup:-:}" "$shtest_saved_atexit"
	shtest_run_handlers_since final_cleanup "${final_cleanup:-:}" "$shtest_saved_final"
	return 1
}

# shtest_run_handlers_since VARIABLE HANDLERS OLDER_HANDLERS: runs the handlers that are not among the older ones. New
# handlers are at the start of the list.
shtest_run_handlers_since () {
	case $2 in ?*"$3")
		shtest_new_handlers=${2%"$3"}:
		eval "$1=\$3"
		shtest_clean_up shtest_new_handlers
	esac
}

shtest_resume_after_reruns () {
	shtest_reenter_directory || :
	return 1
}
