# Fits the harness to an adopted library, by the functions that it defines.
# shellcheck disable=SC2154,SC2034,SC2317

shtest_defined () {
	command -v "$1" >/dev/null 2>&1
}

# The library's own work around a test's code, such as turning malloc's checks on.
for shtest_name in maybe_setup_valgrind setup_malloc_check
do
	! shtest_defined "$shtest_name" || shtest_before="$shtest_before; $shtest_name"
done
for shtest_name in teardown_malloc_check maybe_teardown_valgrind
do
	! shtest_defined "$shtest_name" || shtest_after="$shtest_after; $shtest_name"
done
case ${TEST_RESULTS_SAN_FILE-} in
?*) ! shtest_defined check_test_results_san_file_has_entries_ || shtest_after="$shtest_after; shtest_check_leaks" ;;
esac

shtest_check_leaks () {
	check_test_results_san_file_has_entries_ || return 0
	cat "$TEST_RESULTS_SAN_FILE".* >"$shtest_channel/output"
	shtest_bug 'the leak sanitizer logged a leak'
}

if shtest_defined test_verify_prereq
then
	# The library forks to vet a name, so ask it about odd ones only.
	shtest_have_prereq () {
		case $test_prereq in *[!ABCDEFGHIJKLMNOPQRSTUVWXYZ0-9_,!]*) test_verify_prereq ;; esac
		test_have_prereq "$test_prereq"
	}
fi

# A library's own test_run_ must not check the chain again, or it would end the script at a flaw.
case " $shtest_kept " in
*' test_run_ '*)
	shtest_runner=shtest_own_run
	shtest_own_run () {
		set -- "$1" "$2" "${GIT_TEST_CHAIN_LINT-unset}"
		GIT_TEST_CHAIN_LINT=0 chain_lint=
		test_run_ "$1" "$2"
		set -- "$?" "$3"
		shtest_restore GIT_TEST_CHAIN_LINT "$2"
		return "$1"
	}
	;;
esac

# Wrappers build test functions of their own from these parts of the library,
# which would print TAP.
shtest_verdict () {
	shtest_testing=
	case $shtest_refused in
	t) shtest_refused= ;; # The exit-117 check has given this test its verdict.
	*) shtest_ask verdict "$1" "${2-}" ;;
	esac
}
test_ok_ () { shtest_verdict pass "$*"; }
test_failure_ () { shtest_verdict fail "${1-}"; }
test_known_broken_ok_ () { shtest_verdict vanished "$*"; }
test_known_broken_failure_ () { shtest_verdict todo "$*"; }

shtest_skipped () {
	shtest_unchecked=t
	shtest_begin custom "${1-}" "${2-}" && return 1
	shtest_testing='' shtest_unchecked=''
}
for shtest_name in test_skip test_skip_
do
	! shtest_defined "$shtest_name" || eval "$shtest_name () { shtest_skipped \"\$@\"; }"
done

# The runner's answer to test_done, when no test has failed.
shtest_end_hook () {
	! shtest_defined test_at_end_hook_ || test_at_end_hook_
}
