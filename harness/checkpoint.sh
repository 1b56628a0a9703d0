# Runs a body in a subshell, while a copy is in the place of the trash directory. See runner/checkpoint.
# Owns: shtest_checkpoint shtest_found shtest_older, and in the subshell shtest_attached
# shellcheck disable=SC2154,SC2034,SC2317,SC2016,SC3028,SC3045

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

	# The shell is still in the original directory, which has been moved. ksh93 ignores a `cd` to $PWD.
	set -- "$PWD" "${OLDPWD-unset}"
	command cd / && command cd "$1" || exit
	shtest_restore OLDPWD "$2"

	trap 'shtest_tell signal TERM; shtest_run_final_clean_up; exit 1' INT TERM HUP
	shtest_perform success
	shtest_testing=
	shtest_run_final_clean_up
	exit
}

# Makes this subshell look like the script's own shell to the test, and sends its messages to a file.
shtest_isolate () {
	shtest_channel=$shtest_checkpoint shtest_attached='' test_atexit_cleanup=: final_cleanup=:
	shtest_tell () { command printf '%s\000' '' "$@" >>"$shtest_checkpoint/messages"; }
	shtest_ask () { shtest_tell "$@"; }
	case $shtest_family in
	bash) BASH_SUBSHELL=$((BASH_SUBSHELL - 1)) ;;
	ksh93) ulimit -S -c "$(ulimit -S -c)" ;; # This forces ksh93 to fork, so that the subshell can be ended.
	esac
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
