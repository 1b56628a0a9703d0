# Talks to the runner; runner/script/protocol.ts lists the messages.
#
# Tests take over any descriptor, so each message opens a FIFO by its path, and
# with <>, which never waits for the other end. `command` keeps a user's
# function called printf or read out of the way.
# shellcheck disable=SC2154,SC2034

shtest_unheard='' shtest_nl='
'

# shtest_tell sends a message. shtest_note puts a note among a test's output, which
# wakes nobody: see runner/script/script-output.ts.
case $shtest_family in
mksh)
	# mksh has no built-in printf.
	shtest_tell () {
		command print -rN -- '' "$@" 1<>"$shtest_channel/messages"
	}
	shtest_note () {
		command print -n "\0036shtest$1\0036"
	}
	;;
*)
	shtest_tell () {
		command printf '%s\000' '' "$@" 1<>"$shtest_channel/messages"
	}
	shtest_note () {
		command printf '\036shtest%s\036' "$1"
	}
	;;
esac

# While tests run ahead, the runner reads at leisure until it is rung for.
shtest_ring () {
	shtest_unheard=
	shtest_note '' 1<>"$shtest_channel/bell"
}

# Sends a message and runs the answer, which is one line of shell.
shtest_ask () {
	shtest_tell "$@"
	case $shtest_unheard in t) shtest_ring ;; esac
	until
		shtest_woken=
		IFS='' command read -r shtest_answer 0<>"$shtest_channel/answers"
	do
		# Unless the time limit's signal broke the read off, the runner is gone.
		case $shtest_woken in '') exit 1 ;; esac
	done
	eval "$shtest_answer"
}

# The answer when the real one is too long to read a byte at a time.
shtest_more () {
	. "$shtest_channel/answer.sh"
}

# Reports a mistake in the script, which fails it whatever the caller does next.
shtest_bug () {
	shtest_report bug "$1"
	return 1
}

shtest_bail () {
	shtest_report bail "$1"
	exit 1
}

# The runner's answers stand no longer, and this may be a subshell: see run-ahead.sh.
shtest_report () {
	shtest_tell "$@" || exit 1
	shtest_ring
	command : >>"$shtest_channel/asks.$$"
}
