# Connects the harness to an adopted library. Suites build their own test functions from the library's internal
# functions, so this file replaces those too. A library function that does more than Git's or sharness's version is
# kept under the name shtest_own_NAME.
# Owns: shtest_unchecked shtest_judging shtest_verdict shtest_details shtest_strict shtest_immediate shtest_counts
# shellcheck disable=SC2154,SC2034,SC2317

shtest_unchecked='' shtest_judging='' shtest_strict=''

shtest_defined () { command -v "$1" >/dev/null; }
shtest_keeps () { case " $shtest_kept " in *" $1 "*) ;; *) return 1 ;; esac; }

# shtest_own NAME ARGUMENT...: calls the library's own version of a function. Fails if that was not kept.
shtest_own () {
	shtest_keeps "$1" || return 1
	shtest_name=shtest_own_$1
	shift
	"$shtest_name" "$@"
}

! shtest_defined setup_malloc_check || shtest_before=setup_malloc_check shtest_after=teardown_malloc_check
! shtest_keeps test_eval_ || test_eval_ () { shtest_redirected=; shtest_own test_eval_ "$@"; }

# test_verify_prereq forks, so call it only for names with unusual characters.
! shtest_defined test_verify_prereq || shtest_have_prereq () {
	case $test_prereq in *[!ABCDEFGHIJKLMNOPQRSTUVWXYZ0-9_,!]*) test_verify_prereq ;; esac
	test_have_prereq "$test_prereq"
}

shtest_perform () {
	case " $shtest_kept " in
	*" test_expect_$1 "*)
		shtest_unchecked=t shtest_wait=t test_count=$((shtest_number - 1)) SHARNESS_TEST_NB=$((shtest_number - 1))
		shtest_judge shtest_own "test_expect_$1" ${test_prereq:+"$test_prereq"} "$shtest_title" "$shtest_text"
		;;
	*) shtest_capture shtest_run "$1" ;;
	esac
}

# Turn the script's `set -u` off while the library's code runs, and on again afterwards.
shtest_suspend_set_u () { case $shtest_judging,$- in t,*u*) shtest_strict=t; set +u ;; esac; }
shtest_resume_set_u () { case $shtest_strict in t) shtest_strict=; set -u ;; esac; }

# shtest_judge COMMAND...: runs code that reports a test's result, by calling one of the four functions below or by
# printing TAP, and sends that result to the runner.
shtest_judge () {
	case $shtest_judging in t) "$@"; return ;; esac
	shtest_judging=t shtest_verdict='' shtest_details=''
	shtest_suspend_set_u
	"$@" >|"$shtest_channel/printed"
	shtest_resume_set_u
	shtest_judging=
	# A test that failed the exit-117 check already has its verdict.
	case $shtest_unchecked in
	refused) ;;
	*) shtest_ask verdict "$shtest_verdict" "$shtest_title" "$shtest_details" "${eval_ret-0}" ;;
	esac
	shtest_unchecked=
}

# shtest_record_result VERDICT FUNCTION TITLE DETAIL...: records a result, and calls the library's own FUNCTION if it was kept.
shtest_record_result () {
	shtest_verdict=$1 shtest_name=$2
	shift 2
	shtest_title=${1-} shtest_details=
	for shtest_word in ${1+"$@"}
	do
		case $shtest_word in "$1" | "${shtest_text-}") ;; *) shtest_details=$shtest_details$shtest_word$shtest_nl ;; esac
	done
	# With -i, the library would exit before the result had been sent to the runner.
	shtest_immediate=${immediate-} immediate=
	shtest_own "$shtest_name" "$@" || :
	immediate=$shtest_immediate
}
test_ok_ () { shtest_judge shtest_record_result pass test_ok_ "$*"; }
test_failure_ () { shtest_judge shtest_record_result fail test_failure_ "$@"; }
test_known_broken_ok_ () { shtest_judge shtest_record_result vanished test_known_broken_ok_ "$*"; }
test_known_broken_failure_ () { shtest_judge shtest_record_result todo test_known_broken_failure_ "$*"; }

# shtest_skip FUNCTION TITLE BODY: starts the test, unless test_expect_* already has. Succeeds if the test is skipped.
shtest_skip () {
	case $shtest_judging in
	t) shtest_own "$@" && shtest_verdict=skip; return ;;
	esac
	# Save the counters: Git's library has already counted this test, but sharness has not.
	shtest_counts="test_count=$test_count SHARNESS_TEST_NB=$SHARNESS_TEST_NB"
	# A test function passes on its own arguments, which may start with an expected exit status.
	case $#,${2-} in
	[123],* | *,*[!0-9]*) shtest_title=${2-} shtest_text=${3-} ;;
	*) shtest_title=$3 shtest_text=$4 ;;
	esac
	shtest_begin custom || return 0
	# Such a body is judged by its status and not as a chain.
	case $shtest_title,$shtest_how in "${2-}",* | *,flawed) ;; *) shtest_how=none ;; esac
	shtest_unchecked=t shtest_wait=t
	shtest_keeps "$1" || return 1
	eval "$shtest_counts"
	shtest_own "$@" >|"$shtest_channel/printed" && shtest_ask verdict skip "$shtest_title" '' 0
}
! shtest_defined test_skip || test_skip () { shtest_skip test_skip "$@"; }
! shtest_defined test_skip_ || test_skip_ () { shtest_skip test_skip_ "$@"; }

test_run_ () {
	case $shtest_unchecked$shtest_judging$shtest_kept in
	'') shtest_run_body "$1" ;;
	*) shtest_run_for_library "$@" ;;
	esac
}

shtest_run_for_library () {
	case $shtest_unchecked,$1 in
	"t,${shtest_text-}")
		shtest_unchecked='' shtest_redirected=''
		shtest_note '' 1<>"$shtest_channel/output"
		shtest_capture shtest_sound || { shtest_unchecked=refused eval_ret=1; return 1; }
		shift
		set -- "$shtest_marked" "$@"
		;;
	esac
	shtest_resume_set_u
	if shtest_keeps test_run_
	then shtest_run_own "$1" "${2-}" "${GIT_TEST_CHAIN_LINT-unset}"
	else shtest_run_body "$1"
	fi
	set -- "$?"
	shtest_suspend_set_u
	return "$1"
}

# Calls the library's own test_run_ with its chain check turned off, because a failed check would end the script.
shtest_run_own () {
	GIT_TEST_CHAIN_LINT=0 chain_lint='' shtest_evaluating=t eval_ret=0
	shtest_capture shtest_own test_run_ "$1" "$2"
	set -- "$?" "$3"
	shtest_evaluating=
	shtest_restore GIT_TEST_CHAIN_LINT "$2"
	shtest_ask_ran "$(($1 ? $1 : eval_ret))"
	return "$1"
}

shtest_end_hook () {
	if shtest_keeps test_done
	then set +eu; shtest_own test_done
	else ! command [ "$shtest_status" = 0 ] || ! shtest_defined test_at_end_hook_ || test_at_end_hook_
	fi
}
