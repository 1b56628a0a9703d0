# The test functions. They evaluate what the runner tells them to, and report what happened. Code that runs for every
# test avoids an early `return`, because yash ignores one if a trap runs at that moment.
# Owns: shtest_testing shtest_number shtest_title shtest_text shtest_marked shtest_how shtest_wait shtest_result
# shtest_missing_why shtest_has_checkpoint, and the test_ counters that suites read
# shellcheck disable=SC2154,SC2034,SC2016

shtest_testing='' shtest_number=0 shtest_wait='' shtest_has_checkpoint=''
test_count=0 SHARNESS_TEST_NB=0 test_prereq='' test_cleanup=: eval_ret=0
test_success=0 test_failure=0 test_fixed=0 test_broken=0
export SHARNESS_TEST_NB test_prereq

# `|| :` suspends set -e for everything that these functions call.
test_expect_success () { shtest_test success "$@" || :; }
test_expect_failure () { shtest_test failure "$@" || :; }
test_expect_unstable () { shtest_test unstable "$@" || :; }

test_pause () {
	if command [ -n "$shtest_attached" ] && command [ -t 6 ]
	then (TERM=$shtest_term; export TERM; exec "${SHELL_PATH:-$shtest_shell}" </dev/tty >/dev/tty 2>&1) || :
	else shtest_tell warning 'test_pause did not pause: run this script alone, at a terminal, with -d'
	fi
}

shtest_test () {
	case $shtest_testing$# in
	3) test_prereq='' shtest_title=$2 shtest_text=$3 ;;
	4) test_prereq=$2 shtest_title=$3 shtest_text=$4 ;;
	t*) shtest_bug "test_expect_$1 is called inside another test" ;;
	*) ! shtest_ask misused "test_expect_$1" "$(($# - 1))" "${2-}" ;;
	esac && {
		case $shtest_text in -) shtest_read_body ;; esac
		case $shtest_sets_traps in t) shtest_restore_exit_trap ;; esac
		shtest_begin "$1" && shtest_perform "$1"
		case $shtest_sets_traps in t) shtest_restore_exit_trap ;; esac
		shtest_testing=
		case $shtest_has_checkpoint in t) shtest_wait_for_reruns ;; esac
	}
}

shtest_read_body () {
	shtest_text=$shtest_nl
	while IFS='' command read -r shtest_line
	do
		shtest_text=$shtest_text$shtest_line$shtest_nl
	done
	shtest_text=$shtest_text$shtest_line
}

# shtest_begin EXPECTATION: announces a test to the runner. Fails if the test is skipped.
shtest_begin () {
	# A script that sources only helper files stays in its own directory until its first test, so that relative paths
	# work.
	case $shtest_outside in "$PWD") command cd "$TRASH_DIRECTORY" || exit ;; esac
	shtest_outside='' test_cleanup=:
	shtest_ask test "$1" "$shtest_title" "$shtest_text" "${GIT_SKIP_TESTS-} ${SKIP_TESTS-}" "${GIT_TEST_CHAIN_LINT-}" \
		"${shtest_timed:+${!:-}}"
	case ${test_prereq:+$shtest_testing} in t)
		shtest_missing_why=
		shtest_have_prereq || shtest_ask lacking "$test_prereq" "${missing_prereq-}" "$shtest_missing_why"
	esac
	case $shtest_testing,$shtest_has_hook in
	,*) return 1 ;;
	t,t) until shtest_ask ready; do :; done ;;
	esac
}

shtest_have_prereq () { test_have_prereq "$test_prereq"; }
shtest_perform () { shtest_capture shtest_run "$1"; }

shtest_run () {
	shtest_sound && {
		shtest_redirected=t eval_ret=0 shtest_evaluating=t
		test_run_ "$shtest_marked" "${1#success}"
		shtest_result=$? shtest_evaluating='' shtest_redirected=''
		case $shtest_result,$eval_ret,$shtest_wait,$1 in
		0,0,,success)
			test_success=$((test_success + 1))
			shtest_tell passed "$shtest_number"
			;;
		*)
			# An old test_run_ returns the body's status only in eval_ret.
			case $shtest_result in 0) shtest_result=$eval_ret ;; esac
			case $shtest_wait in ran | cleaning) ;; *) shtest_ask_ran "$shtest_result" ;; esac
			shtest_ask cleaned "$shtest_number" "$shtest_result"
			;;
		esac
	}
}

# The functions below are the runner's answers.

# shtest_open NUMBER CHECK WAIT VERBOSE [MARKED_BODY]: starts a test. If WAIT is empty, a pass is reported without
# waiting for an answer.
shtest_open () {
	shtest_testing=t shtest_number=$1 test_count=$1 SHARNESS_TEST_NB=$1 shtest_how=$2 shtest_wait=$3
	shtest_marked=${5:-$shtest_text} shtest_step=''
	case $4 in on) verbose=t ;; off) verbose= ;; esac
}

# shtest_closed NUMBER PASSED FAILED FIXED BROKEN: ends a test, and updates the counters.
shtest_closed () {
	shtest_testing='' shtest_number=$1 test_count=$1 SHARNESS_TEST_NB=$1
	test_success=$2 test_failure=$3 test_fixed=$4 test_broken=$5
}

# Sources a file of the harness. It answers `ready`, and always fails so that the shell asks the runner again.
# shellcheck disable=SC1090
shtest_include () { . "$shtest_harness/$1"; return 1; }

# shtest_pause TERMINAL: runs the commands that the user types, and then asks the runner how to continue.
shtest_pause () { . "$shtest_harness/pause.sh"; shtest_ask resumed; }

shtest_skip_clean_up () { test_cleanup=:; }
shtest_halt () { test_cleanup=:; exit 1; }
