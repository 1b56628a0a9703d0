#!/bin/sh

test_description='errors between tests, signals to new jobs, and a --run that selects nothing'

. ./lib.sh

# between LINE: writes a.sh, with the line as its fourth, between two tests.
between () {
	test_write_lines "test_expect_success before true" "$1" "test_expect_success after true" | script a.sh
}

for mode in builtin adopt
do
	use_library $mode

	while IFS='|' read -r shell line message
	do
		test_expect_success HAVE_$shell "$mode, $shell: $line" '
			between "$line" &&
			run 1 a.sh --shell=$shell &&
			test_stdout_line_count = 1 grep "^not ok" out &&
			test_grep -E "^  message: .*a.sh: (line )?4: .*$message" out
		'
	done <<-\EOF
	bash|. ./missing.sh|missing.sh: No such file
	dash|. ./missing.sh|missing.sh: No such file.*never reached test_done
	dash|check_all_formats|check_all_formats: not found
	bash|for n in 08 1; do m=$((n + 1)); test_expect_success "round $m" true; done|08: value too great
	bash|exec 2>&1; cd nowhere && test_expect_success inside true|cd: nowhere
	dash|while read n; do test_expect_success "$n" true; done <cases|cannot open cases
	dash|if test $unset -gt 1; then test_expect_success many true; fi|test: -gt
	EOF
done

use_library builtin

for shell in $SHELLS
do
	test_expect_success HAVE_$shell "$shell: a helper that a sourced file lacks is named" '
		echo "all () { check_all_formats; }" >helpers.sh &&
		between ". \"\$TEST_DIRECTORY/helpers.sh\"; all" &&
		run 1 a.sh --shell=$shell &&
		says 3 "the shell says" check_all_formats
	'

	test_expect_success HAVE_$shell "$shell: a silenced error, a killed job and another program's errors do not count as shell errors" '
		script a.sh <<-\EOF &&
		frob --version >/dev/null 2>&1 && test_set_prereq FROB
		type frob >/dev/null || command -v frob || hash frob
		sh -c frob
		sh -c "kill -s KILL \$\$"
		echo "$0: note: no frob" >&2
		echo "frob.c:3:1: error: no frob" >&2
		test_expect_success inside "! frob"
		EOF
		run 0 a.sh --shell=$shell --no-chain-lint
	'
done

for case in builtin,dash adopt,dash builtin,busybox
do
	mode=${case%,*} shell=${case#*,}
	test_expect_success HAVE_$shell "$mode, $shell: a job that has just started gets its signal" '
		use_library $mode &&
		script a.sh <<-\EOF &&
		for round in 1 2 3 4 5 6 7 8 9 10
		do
			test_expect_success TERM "{ sleep 0.3 & } && kill \$! && { wait \$!; test \$? = 143; }"
			test_expect_success HUP "{ sleep 0.3 & } && kill -s HUP \$! && { wait \$!; test \$? = 129; }"
		done
		EOF
		run 0 a.sh --shell=$shell --no-chain-lint
	'
done

for shell in dash bash yash
do
	test_expect_success HAVE_$shell "$shell: a trap that prints does not fail a correct test" '
		use_library builtin &&
		script a.sh <<-\EOF &&
		trap "echo caught" USR1
		for round in $(test_seq 300); do kill -s USR1 $$; sleep 0.001; done &
		for round in $(test_seq 150); do test_expect_success "round $round" "true && true"; done
		kill $! 2>/dev/null
		EOF
		run 0 a.sh --shell=$shell
	'
done

test_expect_success 'set up scripts to choose from' '
	use_library builtin &&
	script a.sh <<-\EOF &&
	test_expect_success "reads [core] section" true
	test_expect_success "merge, or not in utf-8" true
	test_expect_success "! is negation" true
	EOF
	script b.sh <<-\EOF &&
	for n in 1 2; do test_expect_success "round $n" true; done
	EOF
	echo "echo ok 1 - plain; echo 1..1" >plain.sh
'

test_expect_success 'a --run that selects nothing in the whole run is bad usage' '
	run 2 a.sh b.sh --run=mrege &&
	test_grep "run=mrege selects no test" err &&
	run 2 a.sh --run=9 &&
	run 0 a.sh b.sh --run=merge &&
	test_must_be_empty err
'

test_expect_success 'under prove or in a shard, a --run that selects nothing only warns' '
	test_env HARNESS_ACTIVE=1 run 0 a.sh --run=mrege &&
	test_grep "selects no test" err &&
	run 0 a.sh b.sh --shard=1/2 --run=mrege &&
	test_grep "selects no test" err
'

test_expect_success '--run with a full title selects that test' '
	for title in "reads [core] section" "merge, or not in utf-8"
	do
		run 0 a.sh --run="$title" &&
		sed -n "/SKIP/d; s/^ok . - //p" out >actual &&
		echo "$title" >expect &&
		test_cmp expect actual || return 1
	done &&
	run 0 a.sh --run="! is negation" &&
	test_grep -x "ok 3 - ! is negation" out
'

test_expect_success '--list obeys --run' '
	run 0 --list a.sh --run=1,merge &&
	test_write_lines a.sh "  a.sh:3: reads [core] section" "  a.sh:4: merge, or not in utf-8" >expect &&
	test_cmp expect out &&
	test_must_be_empty err &&
	run 2 --list a.sh --run=mrege
'

test_expect_success 'a script that cannot obey --run says so' '
	run 0 --list b.sh --run=2 &&
	test_grep "b.sh: --list cannot apply --run" err &&
	run 0 plain.sh --run=2 &&
	test_grep "plain.sh prints its own TAP and cannot obey --run" out
'

test_done
