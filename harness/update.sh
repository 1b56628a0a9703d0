# Tells the runner about each comparison of two files, for --update. See docs/internals/updating.md.
# Owns: shtest_comparing shtest_compared shtest_piped
# shellcheck disable=SC2154,SC2034,SC2016

command [ -p "$shtest_channel/comparison-replies" ] || command -p mkfifo "$shtest_channel/comparison-replies"

# shtest_watch_comparisons [NAME BODY]...: redefines each helper so that it reports its calls. BODY is empty if shtest
# has not found a definition; a program of that name is then wrapped. It fails, so that another answer follows.
shtest_watch_comparisons () {
	shtest_comparing=
	while command [ "$#" -gt 0 ]
	do
		case $2 in
		'') case $(command -v "$1") in /*) shtest_wrap_comparison "$1" "command $1 \"\$@\"" ;; esac ;;
		*) ! command -v "$1" >/dev/null || shtest_wrap_comparison "$1" "$2" ;;
		esac
		shift 2
	done
	return 1
}

# The helper runs its own body when it is called from shtest_compare_files, or by another shell.
shtest_wrap_comparison () {
	eval "$1 () {
		case \${shtest_pid-},\${shtest_comparing-} in \"\$\$\",) shtest_compare_files \"\$?\" $1 \${1+\"\$@\"}; return \"\$?\" ;; esac
		$2
	}"
}

# shtest_compare_files PREVIOUS_STATUS HELPER ARGUMENT...: calls the helper, and lets the runner change its result.
shtest_compare_files () {
	shtest_compared='' shtest_piped=''
	for shtest_word
	do
		shtest_compared=$shtest_compared$shtest_word$shtest_gap
		case $shtest_word in - | /dev/stdin) shtest_piped=t ;; esac
	done
	shift
	case $shtest_piped in
	t) shtest_piped=$(command -p mktemp "$shtest_channel/comparison-input.XXXXXX") && command -p cat >|"$shtest_piped" || return 1 ;;
	esac

	# The helper's output is held back until the runner has read the two files, because it may go to one of them.
	shtest_comparing=t
	if case $shtest_piped in '') "$@" ;; *) "$@" <"$shtest_piped" ;; esac \
		>|"$shtest_channel/comparison-stdout" 2>|"$shtest_channel/comparison-stderr"
	then set -- 0
	else set -- "$?"
	fi
	shtest_comparing=
	{ shtest_report_comparison "$1"; } 2>/dev/null 4>&2
	# A helper that is made to pass must not print a difference.
	case $shtest_line in
	pass) return 0 ;;
	fail) set -- 1 ;;
	esac
	command [ ! -s "$shtest_channel/comparison-stdout" ] || command -p cat "$shtest_channel/comparison-stdout" || :
	command [ ! -s "$shtest_channel/comparison-stderr" ] || command -p cat "$shtest_channel/comparison-stderr" >&2 || :
	return "$1"
}

# shtest_report_comparison STATUS: sets shtest_line to the runner's reply. That has a FIFO of its own, because a
# background job may compare files while the test's shell waits for another answer.
shtest_report_comparison () {
	# A time limit must not interrupt the question, because its reply would be left unread.
	set -- "$1" "$shtest_evaluating"
	shtest_evaluating=
	case $1 in
	0) ;;
	*)
		shtest_tell_secrets
		command -p env -0 >|"$shtest_channel/comparison-environment" || :
		;;
	esac
	shtest_tell compared "$1" "${PWD-}" "$shtest_piped" "$shtest_compared" || exit 1
	shtest_await comparison-replies
	shtest_evaluating=$2
}
