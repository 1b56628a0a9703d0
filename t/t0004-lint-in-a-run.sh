#!/bin/sh

test_description='the static check and the exit-117 check inside a run'

. ./lib.sh

test_expect_success 'a test with a lint error fails with its source shown, and its body still runs' '
	script a.sh <<-\EOF &&
	test_expect_success flawed "
		# a comment
		>first
		>second
	"
	test_expect_success "needs it" "test -f first && test -f second"
	EOF
	run 1 a.sh &&
	verdicts <<-\EOF &&
	not ok 1 - flawed
	ok 2 - needs it
	1..2
	EOF
	says 1 "rule: broken-chain" "at: \"a.sh:5:" "4 | # a comment" "5 | >first ?!LINT: missing"
'

test_expect_success '--no-chain-lint and GIT_TEST_CHAIN_LINT=0 turn both checks off' '
	run 0 a.sh --no-chain-lint &&
	test_env GIT_TEST_CHAIN_LINT=0 run 0 a.sh &&
	test_env GIT_TEST_CHAIN_LINT=0 run 1 a.sh --chain-lint
'

test_expect_success 'GIT_TEST_EXT_CHAIN_LINT=0 leaves the exit-117 check on' '
	test_env GIT_TEST_EXT_CHAIN_LINT=0 run 1 a.sh &&
	says 1 "rule: exit-117" "broken &&-chain"
'

test_expect_success 'a lint error is never TODO or SKIP, and one in a test that never ran is an extra failure' '
	script a.sh <<-\EOF &&
	test_expect_failure known "false; false; true"
	test_expect_success LACKED skipped ">../ran; true"
	if false
	then
		test_expect_success unreached "true; true"
	fi
	test_expect_success last true
	EOF
	run 1 a.sh &&
	verdicts <<-\EOF &&
	not ok 1 - known
	not ok 2 - skipped
	ok 3 - last
	not ok 4 - unreached
	1..4
	EOF
	test_path_is_missing ran
'

test_expect_success 'a lint error in a sourced definition that runs 1,000 times is annotated once' '
	cat >loop.sh <<-\EOF &&
	for i in $(test_seq 1000)
	do
		test_expect_success "round $i" "true $i; true"
	done
	EOF
	script a.sh <<-\EOF &&
	. "$TEST_DIRECTORY/loop.sh"
	EOF
	run 1 a.sh &&
	test_stdout_line_count = 1000 grep "^not ok" out &&
	test_stdout_line_count = 1 grep LINT: out &&
	says 1000 "shown at test 1 " "loop.sh:3:"
'

test_expect_success 'a lint warning is shown and does not fail the run' '
	mkdir lenient &&
	echo "rules: { broken-chain: warn }" >lenient/shtest.yaml &&
	script lenient/a.sh <<-\EOF &&
	test_expect_success loose "true; true"
	EOF
	run 0 lenient/a.sh &&
	test_grep "^#.*missing" out
'

test_expect_success 'set up bodies that are built at run time' '
	script built.sh <<-\EOF
	try () { test_expect_success "$1" "$2"; }
	try runaway "cat <<-TAG &&
	  TAG
	  false"
	try "runaway in a subshell" "(cat <<TAG
	)"
	try broken "false; echo once >>../count"
	try dangling "true &&"
	try syntax "if true; then"
	try returns "false
	return 0"
	try exits "false
	exit 0"
	try either "false || echo once >>../either"
	try "reads the status" "false; test \$? = 1"
	try empty ""
	EOF
'

for shell in $SHELLS
do
	test_expect_success HAVE_$shell "$shell: the exit-117 check names each cause, and later tests run" '
		rm -f count either &&
		run 1 built.sh --shell=$shell &&
		verdicts <<-\EOF &&
		not ok 1 - runaway
		not ok 2 - runaway in a subshell
		not ok 3 - broken
		not ok 4 - dangling
		not ok 5 - syntax
		not ok 6 - returns
		not ok 7 - exits
		ok 8 - either
		ok 9 - reads the status
		ok 10 - empty
		1..10
		EOF
		says 1 "runaway here-doc" "rule: exit-117" &&
		says 2 "runaway here-doc" &&
		says 3 "broken &&-chain" &&
		says 4 "broken &&-chain" &&
		{ test $shell = zsh || says 4 "ends in an operator"; } &&
		says 5 "syntax error in the body; the shell says: " &&
		says 6 "broken &&-chain" &&
		says 7 "broken &&-chain" &&
		test_line_count = 1 count &&
		test_line_count = 1 either
	'
done

test_done
