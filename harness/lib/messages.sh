# What scripts and helpers say.
# shellcheck disable=SC2154

# shtest_print TEXT: one line, exactly as it is.
case ${KSH_VERSION-} in
*MIRBSD* | *LEGACY* | *PD\ KSH*)
	# These shells would fork for printf.
	shtest_print() { command print -r -- "$1"; } ;;
*)
	shtest_print() { command printf '%s\n' "$1"; } ;;
esac

# shtest_join WORD...: sets shtest_joined to what "$*" would be under the usual IFS.
shtest_join() {
	shtest_joined=
	for shtest_word in ${1+"$@"}
	do
		shtest_joined="$shtest_joined $shtest_word"
	done
	shtest_joined=${shtest_joined# }
}

# shtest_fail WORD...: says why a helper fails, past any redirection that was meant for its command.
shtest_fail() {
	shtest_join "$@"
	shtest_print "$shtest_joined" >&4
	return 1
}

# shtest_fail_showing FILE WORD...: the same, followed by what the file holds.
shtest_fail_showing() {
	shtest_shown=$1
	shift
	if [ -s "$shtest_shown" ]
	then
		shtest_fail "$@" '- it holds:' || command cat <"$shtest_shown" >&4 || :
		return 1
	fi
	shtest_fail "$@" '- it is empty'
}

say() {
	shtest_join ${1+"$@"}
	shtest_print "$shtest_joined"
}

# The reporter does the colouring, so the colour's name is dropped.
say_color() {
	[ "$#" -eq 0 ] || shift
	shtest_join ${1+"$@"}
	shtest_print "$shtest_joined"
}

error() {
	shtest_join ${1+"$@"}
	shtest_bail "error: $shtest_joined"
}

BUG() {
	shtest_join ${1+"$@"}
	shtest_bail "bug in the script: $shtest_joined"
}

BAIL_OUT() {
	shtest_join ${1+"$@"}
	shtest_bail "bailed out: $shtest_joined"
}

test_debug() {
	[ "$#" -gt 0 ] || shtest_usage 'test_debug CODE' || return 1
	[ -n "$debug" ] || return 0
	shtest_join "$@"
	eval "$shtest_joined"
}
