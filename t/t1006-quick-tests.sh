#!/bin/sh

test_description='many quick tests, and tests that use up or move file descriptors'

. ./lib.sh

test_expect_success 'set up' '
	script a.sh <<-\EOF &&
	for i in $(test_seq 300)
	do
		test_expect_success "round $i" "echo said \$i && test \$test_count = \$i && test \$i != 200"
	done
	(
		test_expect_success "round 301" "echo said \$i && test \$test_count = 301 && test \$i != 200"
		test_expect_success "round 302" true
	)
	body="test \$test_count = \$i"
	i=303
	test_expect_success "round 303" "$body"
	(test_expect_success "round 304" true)
	i=305
	test_expect_success "round 305" "$body"
	EOF
	script b.sh <<-\EOF
	try () { test_expect_success "$1" "$2"; }
	try first true
	try "plain words" false
	try "no syntax" "if true"
	try "two lines" "false
	true"
	try blank " "
	SKIP_TESTS=b.6
	try skipped false
	EOF
'

for shell in $SHELLS
do
	test_expect_success HAVE_$shell "$shell: each quick test keeps its number, its output and its failed command" '
		run 1 a.sh --shell=$shell &&
		grep -e "^not ok" -e "^1\.\." -e "^    >" -e "^  command_at:" out >actual &&
		test_write_lines "not ok 200 - round 200" "  command_at: \"a.sh:5:77\"" "    > said 200" 1..305 >expect &&
		test_cmp expect actual
	'
done

test_expect_success 'a changed body is checked again, and a changed skip list is obeyed' '
	run 1 b.sh &&
	verdicts <<-\EOF &&
	ok 1 - first
	not ok 2 - plain words
	not ok 3 - no syntax
	not ok 4 - two lines
	ok 5 - blank
	ok 6 - skipped # SKIP GIT_SKIP_TESTS or SKIP_TESTS
	1..6
	EOF
	says 3 "syntax error"
'

# ends_with STATUS DEFINITION: a test passes before it and after, and then the script's shell exits so.
ends_with () {
	test_write_lines "trap 'echo \$? >\"$PWD/status\"' EXIT" ". ./test-lib.sh" \
		"test_expect_success before true" "$2" "test_expect_success after true" test_done >c.sh &&
	run "$1" c.sh &&
	test "$(cat status)" = "$1"
}

test_expect_success 'test_done exits with status 1 if any test failed' '
	ends_with 0 "test_expect_failure known false" &&
	ends_with 1 "test_expect_success fails false" &&
	ends_with 1 "test_expect_failure vanishes true" &&
	ends_with 1 "test_expect_success NO skipped true; (test_expect_success apart false)" &&
	ends_with 1 "f () { said=\$(error oops); :; }; test_expect_success bails f" &&
	ends_with 1 "test_expect_success misuses \"! (test_cmp)\""
'

test_expect_success 'a skip list from the environment reaches the first test' '
	script d.sh <<-\EOF &&
	test_expect_success first false
	EOF
	test_env GIT_SKIP_TESTS=d.1 run 0 d.sh
'

test_expect_success "a wrapper's verdict after a test in a subshell does not trigger set -e" '
	test_when_finished "use_library builtin" &&
	use_library adopt &&
	script e.sh <<-\EOF &&
	set -e
	(test_expect_success apart true)
	test_ok_ wrapped
	EOF
	run 0 e.sh
'

test_expect_success HAVE_bash 'a DEBUG trap that prints does not corrupt messages' '
	script f.sh <<-\EOF &&
	set -o functrace
	trap "printf \"traced\\\\0\"" DEBUG
	test_expect_success first true
	test_expect_success second true
	test_expect_success third false
	trap - DEBUG
	EOF
	run 1 f.sh --shell=bash &&
	verdicts <<-\EOF
	ok 1 - first
	ok 2 - second
	not ok 3 - third
	1..3
	EOF
'

for shell in $SHELLS
do
	test_expect_success HAVE_$shell "$shell: output that one test redirects is restored for the next" '
		script g.sh <<-\EOF &&
		move () { exec >moved 2>&1; }
		speak () { echo out; echo err >&2; false; }
		test_expect_success moves move
		test_expect_success speaks speak
		EOF
		run 1 g.sh --shell=$shell &&
		test_grep "^ok 1 - moves" out &&
		says 2 "> out" "> err"
	'

	test_expect_success HAVE_$shell "$shell: a failing test fails its script, however few descriptors are left" '
		for limit in 10 11 12 13 14 15 16
		do
			for chain in "" "true && "
			do
				script h.sh <<-EOF &&
				test_expect_success first "${chain}true"
				ulimit -n $limit
				test_expect_success second "${chain}false"
				EOF
				run 1 h.sh --shell=$shell &&
				test_grep ! "^ok 2" out || return 1
			done
		done
	'
done

test_expect_success HAVE_dash 'a mistake still fails the script when no descriptor is free to report it' '
	script k.sh <<-\EOF &&
	test_expect_success first true
	ulimit -S -n 10
	test_path_is_file
	ulimit -S -n 100
	EOF
	run 1 k.sh --shell=dash
'

for shell in bash busybox
do
	test_expect_success HAVE_$shell "$shell: a test that takes the descriptors above 9 still passes" '
		script i.sh <<-\EOF &&
		take () { exec 10>a 11>b 12>c 13>d 14>e; }
		test_expect_success takes take
		EOF
		run 0 i.sh --shell=$shell
	'
done

test_expect_success HAVE_bash 'bash: a test that closes a descriptor above 9 still passes' '
	script j.sh <<-\EOF &&
	drop () { exec 13>&-; }
	test_expect_success drops drop
	EOF
	run 0 j.sh --shell=bash
'

test_done
