# Runs the commands that the user types at the prompt of --pause. See runner/script/pause.ts.
#
# No shell can recover from `exit`, and bash cannot recover from `${x?}`. So each command runs in a subshell. If the
# subshell survives, it asks for the next command itself, and so keeps what the command has changed. If it does not,
# its parent asks, with the state from before the command.
# Owns: shtest_terminal shtest_command shtest_last_status shtest_exited
# shellcheck disable=SC2154,SC2034,SC3045

# shtest_prompt STATUS: runs commands until the runner has no more. STATUS is that of the previous command.
shtest_prompt () {
	shtest_last_status=$1 shtest_exited=''
	shift
	while { shtest_ask prompt "$shtest_last_status" "$shtest_exited"; } 2>/dev/null 4>&2
	do
		(
			# ksh93 forks for a subshell only when it has to.
			case $shtest_family in ksh93) ulimit -S -c "$(ulimit -S -c)" ;; esac
			eval "{ shtest_return $shtest_last_status; } 2>/dev/null 4>&2; $shtest_command" \
				0<>"$shtest_terminal" 1>&0 2>&0 3>&0 4>&0 5>&0 6>&0 7>&0
			shtest_prompt "$?"
		) 2>/dev/null
		shtest_last_status=$? shtest_exited=t
	done
}

# The runner's answers to `prompt`.
shtest_take_command () { shtest_command=$1; }
shtest_leave_prompt () { return 1; }

(
	set +aeux
	shtest_terminal=$1
	shtest_prompt 0
) || :
