# The test functions. They evaluate what the runner tells them to, and report what happened.
# shellcheck disable=SC2154,SC2034,SC2016

shtest_number=0 shtest_wait='' shtest_refused='' shtest_runner=test_run_
test_count=0 SHARNESS_TEST_NB=0 test_prereq='' test_cleanup=: eval_ret=0
test_success=0 test_failure=0 test_fixed=0 test_broken=0
export SHARNESS_TEST_NB test_prereq

# Called in a condition, so that set -e has no say in what follows.
shtest_provide test_expect_success 'shtest_test success "$@" || :'
shtest_provide test_expect_failure 'shtest_test failure "$@" || :'
shtest_provide test_expect_unstable 'shtest_test unstable "$@" || :'

test_pause () {
	case $shtest_attached in
	t) (TERM=$shtest_term; export TERM; exec "${SHELL_PATH:-$shtest_shell}" </dev/tty >/dev/tty 2>&1) || : ;;
	*) shtest_tell warning 'test_pause did not pause: run this script alone, at a terminal, with -d' ;;
	esac
}

shtest_test () {
	case $shtest_testing,$# in
	t,*) shtest_bug "test_expect_$1 is called inside another test"; return ;;
	,3) test_prereq='' shtest_title=$2 shtest_text=$3 ;;
	,4) test_prereq=$2 shtest_title=$3 shtest_text=$4 ;;
	*) shtest_ask misused "$1" "$(($# - 1))" "${2-}"; return ;;
	esac
	case $shtest_text in -) shtest_read_body ;; esac

	shtest_passed=
	if shtest_may_run_ahead
	then
		shtest_started=
		shtest_run_ahead "$1"
		# If its redirections failed, as for want of descriptors, the runner may never have heard of it.
		case $shtest_started in '') exit 1 ;; esac
	elif shtest_begin "$1" "$shtest_title" "$shtest_text"
	then shtest_run "$1" </dev/null 1<>"$shtest_channel/output" 2>&1
	fi
	case $shtest_passed in t) shtest_passed=; shtest_tell passed "$shtest_number" ;; esac
	shtest_testing='' shtest_refused=''
}

shtest_read_body () {
	shtest_text=$shtest_nl
	while IFS='' command read -r shtest_line
	do
		shtest_text=$shtest_text$shtest_line$shtest_nl
	done
	shtest_text=$shtest_text$shtest_line
}

# shtest_begin EXPECTATION TITLE BODY
# Opens a test, and fails if it is skipped. The answer may also set
# shtest_marked to the body with marks, shtest_wait to hear of every step,
# and may call shtest_stand.
shtest_begin () {
	case $shtest_outside in
	'') ;;
	"$PWD") shtest_outside=; command cd "$TRASH_DIRECTORY" || exit ;;
	*) shtest_outside= ;;
	esac
	shtest_text=$3 shtest_marked=$3 shtest_wait='' test_cleanup=:
	shtest_ask test "$@" "${GIT_SKIP_TESTS-} ${SKIP_TESTS-}" "${GIT_TEST_CHAIN_LINT-}"
	case $shtest_how in skip) return 1 ;; esac
	shtest_testing=t
	case $test_prereq in '') return 0 ;; esac

	shtest_missing_why=
	shtest_have_prereq && return
	shtest_ask lacking "$test_prereq" "${missing_prereq-}" "$shtest_missing_why"
	return 1
}

shtest_have_prereq () {
	test_have_prereq "$test_prereq"
}

# The runner's answer: shtest_go NUMBER HOW
shtest_go () {
	shtest_in_own_shell || :
	shtest_standing='' shtest_number=$1 test_count=$1 SHARNESS_TEST_NB=$1 shtest_how=$2
}

# shtest_run EXPECTATION
# Sets shtest_passed if the test simply passed, which the caller is to tell the runner.
shtest_run () {
	shtest_sound "$shtest_how" "$shtest_text" || return
	shtest_ran='' shtest_unchecked='' shtest_redirected=t eval_ret=0 shtest_evaluating=t
	"$shtest_runner" "$shtest_marked" "${1#success}"
	shtest_result=$? shtest_evaluating='' shtest_redirected=''

	case $shtest_result,$eval_ret,$shtest_wait,$shtest_ran,$1 in
	0,0,,,success)
		test_success=$((test_success + 1)) shtest_passed=t
		return
		;;
	0,*) shtest_result=$eval_ret ;; # An old test_run_ gives the body's status there alone.
	esac
	case $shtest_ran in '') shtest_ask ran "$shtest_number" "$shtest_result" ;; esac
	shtest_ask cleaned "$shtest_number" "$shtest_result"
}
