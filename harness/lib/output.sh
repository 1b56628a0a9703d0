# Private functions that print helpers' output and failure messages.

# shtest_print TEXT: prints the text unchanged, followed by a newline.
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

# shtest_fail WORD...: prints why a helper failed, and returns 1. It writes to descriptor 4, so that a redirection
# meant for the command under test does not capture the message.
shtest_fail() {
	shtest_join "$@"
	shtest_print "$shtest_joined" >&4
	return 1
}

# shtest_fail_showing FILE WORD...: like shtest_fail, and also prints the file's content.
shtest_fail_showing() {
	shtest_shown=$1
	shift
	if [ -s "$shtest_shown" ]
	then
		shtest_fail "$@" '- it contains:' || command cat <"$shtest_shown" >&4 || :
		return 1
	fi
	shtest_fail "$@" '- it is empty'
}

# shtest_wrong_path HELPER EXPECTATION PATH [NOTE]: fails with a message that says what is really at the path.
shtest_wrong_path() {
	if [ -h "$3" ] && [ -e "$3" ]; then shtest_found='a symbolic link'
	elif [ -h "$3" ]; then shtest_found='a dangling symbolic link'
	elif [ -d "$3" ]; then shtest_found='a directory'
	elif [ -f "$3" ] && [ -s "$3" ]; then shtest_found='a file'
	elif [ -f "$3" ]; then shtest_found='an empty file'
	elif [ -e "$3" ]; then shtest_found='a special file'
	else shtest_found=missing
	fi
	shtest_fail "$1: '$3' should $2, but is $shtest_found${4:+ ($4)}"
}
