# Sends messages to the runner. See docs/internals/protocol.md.
#
# Tests may use any descriptor, so each message opens the FIFO by its path. It uses <>, which never blocks. `command`
# bypasses any user function named printf or read.
# Owns: shtest_nl shtest_tries shtest_line shtest_secrets_sent
# shellcheck disable=SC2154,SC2034

shtest_nl='
'

# shtest_tell sends a message. shtest_note writes a progress marker into a test's output.
case $shtest_family in
mksh)
	# mksh has no built-in printf.
	shtest_tell () { command print -rN -- '' "$@" 1<>"$shtest_channel/messages"; }
	shtest_note () { command print -n "\0036shtest$1\0036"; }
	;;
*)
	shtest_tell () { command printf '%s\000' '' "$@" 1<>"$shtest_channel/messages"; }
	shtest_note () { command printf '\036shtest%s\036' "$1"; }
	;;
esac

# Sends a message, and calls the function that the answer names.
shtest_ask () {
	case ${shtest_secrets-} in ?*) shtest_tell_secrets ;; esac
	shtest_tell "$@" || exit 1
	shtest_await answers
	. "$shtest_channel/answer.sh"
	"$@"
}

# shtest_await FIFO: reads one line from the runner into shtest_line.
shtest_await () {
	shtest_tries=0
	until command read -r shtest_line 0<>"$shtest_channel/$1"
	do
		# A trapped signal interrupts the read, so try again. If the FIFO has been removed, the runner is gone.
		command [ -p "$shtest_channel/$1" ] && command [ $((shtest_tries += 1)) != 1000 ] || exit 1
	done
}

# Sends the values of the script's secret-looking variables, so that reports can hide them, unless none has changed.
# The runner sets shtest_secrets to a list of words of the form "NAME=${NAME-}".
shtest_tell_secrets () {
	# An empty word ends the list. Under `set -a` no variable may hold a secret, because it would be exported.
	eval "set -- ${shtest_secrets-} ''"
	case $* in "${shtest_secrets_sent-}") set -- '' ;; *) case $- in *a*) ;; *) shtest_secrets_sent=$* ;; esac ;; esac
	while case $1 in '') break ;; esac
	do
		case ${1#*=} in ?*) set -- "$@" '' secret "$1" ;; esac
		shift
	done
	# Send all the messages in one write. shtest_tell adds the first one's separator and name.
	case $# in 1) ;; *) shift 3; shtest_tell secret "$@" ;; esac
}

shtest_go_on () { :; }

# Reports a mistake in the script. The test or script fails even if the caller ignores the status.
shtest_bug () {
	shtest_tell bug "$1" || exit 1
	return 1
}

shtest_bail () {
	shtest_tell bail "$1"
	exit 1
}
