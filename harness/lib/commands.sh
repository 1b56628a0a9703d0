# Helpers that run a command.
# shellcheck disable=SC2154

# With -x, trace.sh redefines these to wrap the same private functions.
test_must_fail() { shtest_must_fail test_must_fail '' ${1+"$@"}; }
test_might_fail() { shtest_must_fail test_might_fail success ${1+"$@"}; }
test_expect_code() { shtest_expect_code ${1+"$@"}; }
test_env() { shtest_env ${1+"$@"}; }
test_terminal() { shtest_terminal ${1+"$@"}; }
test_stdout_line_count() { shtest_stdout_line_count ${1+"$@"}; }

shtest_call() { "$@"; }

# shtest_run_command N WORD... COMMAND...: skips N words, runs the rest, and sets shtest_exit to the status. Signal n
# is normalised to 128+n (ksh93 gives 256+n and yash 384+n). If a signal is likely, shtest_signal is set to n.
shtest_run_command() {
	shift "$(($1 + 1))"
	if shtest_call "$@"; then shtest_exit=0; else shtest_exit=$?; fi
	shtest_signal=
	if [ "$shtest_exit" -gt 256 ]
	then
		shtest_signal=$((shtest_exit % 128))
		shtest_exit=$((shtest_signal + 128))
	# 129 is left out: Git and others exit with it for bad usage.
	elif [ "$shtest_exit" -ge 130 ] && [ "$shtest_exit" -le 192 ]
	then
		shtest_signal=$((shtest_exit - 128))
	fi
}

# shtest_must_fail HELPER TOLERATED [ok=LIST] COMMAND...: runs a command and checks that it fails. TOLERATED and LIST
# name the other results that are accepted.
shtest_must_fail() {
	case ${3-} in
	ok=*)
		shtest_helper=$1 shtest_tolerated=$2,${3#ok=}
		shift 3
		set -- "$shtest_helper" "$shtest_tolerated" ${1+"$@"}
	esac
	[ -n "${3-}" ] || shtest_usage "$1 [ok=success,sigpipe] COMMAND..." || return 1
	shtest_run_command 2 "$@"
	case $shtest_exit:$shtest_signal:,$2, in
	0::*,success,* | *:13:*,sigpipe,*) return 0 ;;
	0:*) shtest_outcome='command succeeded' ;;
	126:*) shtest_outcome='command cannot be run' ;;
	127:*) shtest_outcome='command not found' ;;
	*::*) return 0 ;;
	*) shtest_outcome="died by signal $shtest_signal" ;;
	esac
	shtest_helper=$1
	shift 2
	shtest_fail "$shtest_helper: $shtest_outcome:" "$@"
}

shtest_expect_code() {
	{ [ -n "${2-}" ] && shtest_read_integer_within 0 511 "$1"; } ||
		shtest_usage 'test_expect_code STATUS COMMAND...' ${1+"$@"} || return 1
	shift
	set -- "$((shtest_integer > 256 ? shtest_integer % 128 + 128 : shtest_integer))" "$@"
	shtest_run_command 1 "$@"
	[ "$shtest_exit" -ne "$1" ] || return 0
	shtest_outcome="expected status $1, got $shtest_exit"
	shift
	shtest_fail "test_expect_code: $shtest_outcome:" "$@"
}

shtest_env() {
	(
		while [ "$#" -gt 0 ] && [ "${1%%=*}" != "$1" ] && shtest_is_name "${1%%=*}"
		do
			export "${1?}"
			shift
		done
		[ -n "${1-}" ] || shtest_usage 'test_env NAME=VALUE... COMMAND...' || exit 1
		shtest_run_command 0 "$@"
		exit "$shtest_exit"
	)
}

shtest_terminal() {
	# bash's exec would treat a first word that starts with a dash as its own option.
	shtest_program=${1-}
	[ "$shtest_program" != --stdin ] || shtest_program=${2-}
	case $shtest_program in '' | -*) shtest_usage 'test_terminal [--stdin] COMMAND...' ${1+"$@"} || return 1 ;; esac
	shtest_run_command 0 "$shtest_node" "$shtest_dist/test-terminal.cjs" "$@"
	return "$shtest_exit"
}

test_match_signal() {
	{ [ "$#" -eq 2 ] && shtest_read_integer "$2" && shtest_read_integer_within 1 127 "$1"; } ||
		shtest_usage 'test_match_signal SIGNAL STATUS' ${1+"$@"} || return 1
	case $2 in $((shtest_integer + 128)) | $((shtest_integer + 256)) | $((shtest_integer + 384))) return 0 ;; esac
	shtest_fail "test_match_signal: status $2 is not that of signal $1"
}
