# Helpers for shtest's own test scripts, which run the shtest that was built from this checkout.

. ./test-lib.sh

TOP=$(cd "$TEST_DIRECTORY/.." && pwd)
SHTEST=$TOP/dist/shtest.cjs
export SHTEST

# The scripts under test start as they would from a user's shell.
unset GIT_TEST_OPTS GIT_SKIP_TESTS SKIP_TESTS GIT_TEST_CHAIN_LINT GIT_TEST_EXT_CHAIN_LINT \
	GIT_TEST_LONG TEST_LONG FORCE_COLOR NO_COLOR npm_command SHELL_PATH GITHUB_WORKSPACE \
	GITHUB_STEP_SUMMARY NODE_EXTRA_CA_CERTS
for name in $(env | sed -n 's/^\(SHARNESS_[A-Z_]*\)=.*/\1/p')
do
	unset "$name"
done

SHELLS='dash bash busybox mksh ksh yash zsh'

# A prerequisite for each optional program: HAVE_dash, HAVE_prove and so on.
for name in $SHELLS prove parallel setsid
do
	test_lazy_prereq "HAVE_$name" "command -v $name"
done

shtest () {
	${unprivileged-} node "$SHTEST" "$@"
}

# Root can write to any file, so the tests of permissions drop that capability.
test_lazy_prereq UNPRIVILEGED 'test "$(id -u)" != 0 || command -v setpriv'

# unprivileged run ...
unprivileged () {
	test "$(id -u)" != 0 || set -- test_env unprivileged='setpriv --bounding-set=-dac_override,-dac_read_search' "$@"
	"$@"
}

# script FILE <<\EOF: writes a test script that sources ./test-lib.sh. The given lines start at line 3.
script () {
	{
		printf '#!/bin/sh\n. ./test-lib.sh\n' &&
		cat &&
		echo test_done
	} >"$1"
}

# run STATUS ARGUMENT...: runs shtest into ./out and ./err, and expects that exit status.
run () {
	run_wanted=$1 run_status=0 &&
	shift &&
	{ shtest "$@" >out 2>err || run_status=$?; } &&
	if test $run_status != "$run_wanted"
	then
		echo "shtest exited with $run_status, not $run_wanted" &&
		cat out err &&
		false
	fi
}

# verdicts <<\EOF: checks that the result lines and the plan in ./out are exactly the given lines.
verdicts () {
	cat >verdicts.expect &&
	sed -n -e '/^ok/p' -e '/^not ok/p' -e '/^1\.\./p' out >verdicts.actual &&
	test_cmp verdicts.expect verdicts.actual
}

# says NUMBER TEXT...: checks that the diagnostics of that test in ./out contain each text.
says () {
	sed -n -E "/^(not )?ok $1( |\$)/,/^  \.\.\.\$/p" out >diagnostics &&
	shift &&
	for says_text
	do
		test_grep -F -e "$says_text" diagnostics || return 1
	done
}

# use_library builtin|adopt|fork: where the scripts in this directory get their library from now on.
# The test functions of the "fork" library do extra work, which they record in ./own-work.
use_library () {
	rm -f test-lib.sh own-work library-exit &&
	case $1 in
	adopt) cp "$TEST_DIRECTORY/libraries/usual.sh" test-lib.sh ;;
	fork)
		sed -E 's,^(test_(ok_|failure_|skip|expect_success|done)) \(\) \{,& own_work \1;,' \
			"$TEST_DIRECTORY/libraries/usual.sh" >test-lib.sh &&
		echo 'own_work () { command echo "$1" >>"$TEST_DIRECTORY/own-work"; }' >>test-lib.sh
		;;
	esac
}

# eventually COMMAND...: waits up to twenty seconds for it to succeed.
eventually () {
	eventually_left=400
	until "$@"
	do
		eventually_left=$((eventually_left - 1)) &&
		test $eventually_left -gt 0 &&
		sleep 0.05 ||
		{ echo "never came true: $*"; return 1; }
	done
}

# gone FILE: checks that the process whose id is in the file has ended.
gone () {
	test -s "$1" &&
	case $(ps -o stat= -p "$(cat "$1")") in
	'' | *Z*) true ;;
	*) false ;;
	esac
}
