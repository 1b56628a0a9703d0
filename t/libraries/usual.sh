# A small library in the manner of Git's and sharness's, for shtest to adopt.
# Its test functions do nothing that shtest's do not, so none of them is kept.

TEST_DIRECTORY=$(pwd)
TRASH_DIRECTORY="${root:-${TEST_OUTPUT_DIRECTORY:-$TEST_DIRECTORY}}/trash directory.$(basename "$0" .sh)"
library_arguments="$*"
for option
do
	case $option in
	--run=*) run_list=${option#*=} ;;
	esac
done

exec 5>&1 6<&0 7>&2 3>/dev/null 4>&3
rm -rf "$TRASH_DIRECTORY" && mkdir -p "$TRASH_DIRECTORY" && cd "$TRASH_DIRECTORY" || exit 1
test_count=0 test_failure=0 held=,

on_exit () {
	echo "$?" >"$TEST_DIRECTORY/library-exit"
	test -n "$EXIT_OK" || { echo 'FATAL: unexpected exit' >&5; exit 1; }
}
EXIT_OK=
trap on_exit EXIT

library_helper () { return 0; }
test_set_prereq () { held=$held$1,; }
test_have_prereq () {
	missing_prereq=$1
	case $held in *,"$1",*) ;; *) return 1 ;; esac
}
test_when_finished () { test_cleanup="($*) || eval_ret=\$?; $test_cleanup"; }
test_atexit () { test_atexit_cleanup="$*; ${test_atexit_cleanup:-:}"; }

test_run_ () { eval "$1" >&3 2>&4; }
test_ok_ () { echo "ok $test_count - $1"; }
test_failure_ () { test_failure=1; echo "not ok $test_count - $1"; }
test_skip () {
	test_count=$((test_count + 1))
	test "${run_list:-$test_count}" != "$test_count" && echo "ok $test_count # skip $1 (--run)"
}

test_expect_success () {
	if test "$#" = 3; then shift; fi
	if test_skip "$@"; then :
	elif test_run_ "$2"; then test_ok_ "$1"
	else test_failure_ "$1"
	fi
}

test_done () {
	echo "1..$test_count"
	EXIT_OK=t
	exit "$test_failure"
}
