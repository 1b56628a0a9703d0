#!/bin/sh

test_description='mistakes in a script never give a false pass'

. ./lib.sh

for mode in builtin adopt fork
do
	use_library $mode

	while IFS='|' read -r line cause
	do
		test_expect_success "$mode: $line" '
			script a.sh <<-EOF &&
			test_expect_success before true
			$line
			EOF
			run 1 a.sh --no-chain-lint &&
			test_grep -x "ok 1 - before" out &&
			says 2 "not ok 2" "$cause" &&
			test_grep -x "1\.\.2" out
		'
	done <<-\EOF
	test_expect_success t "exit 0"|exited with status 0 inside this test
	test_expect_failure t "exit 0"|exited with status 0 inside this test
	test_expect_success t "exec true"|exited with status 0 inside this test
	exit 0|exited with status 0 and never reached test_done
	(test_done); exit 0|never reached test_done
	exec true|never reached test_done
	echo 1..1; exit 0|never reached test_done
	if true; then|never reached test_done
	kill -KILL $$|killed by SIGKILL
	test_expect_success t 'kill -TERM $$'|killed by SIGTERM inside this test
	test_expect_sucess t true|calls test_expect_sucess, which is not defined
	test_expect_success t|but was given 1
	test_expect_success a b c true|but was given 4
	test_expect_success t "test_expect_success inner true; true"|called inside another test
	test_expect_success t test_done|test_done is called inside a test
	test_expect_success t "test_when_finished false"|test_when_finished handler failed
	(test_expect_success t "exit 0")|the test never finished
	trap "exit 3" EXIT|exited with status 3 after test_done
	EOF

	test_expect_success "$mode: a script with no test fails" '
		script a.sh </dev/null &&
		run 1 a.sh &&
		says 1 "it ran no test"
	'

	test_expect_success "$mode: a misspelt test function is reported once" '
		script a.sh <<-\EOF &&
		test_expect_success before true
		test_expect_sucess t true
		EOF
		run 1 a.sh &&
		test_stdout_line_count = 1 grep "^not ok" out
	'

	test_expect_success "$mode: tests in a pipeline or subshell are numbered and counted" '
		script a.sh <<-\EOF &&
		printf "%s\n" true false | while read command
		do
			test_expect_success "piped $command" "$command"
		done
		(test_expect_success inside true)
		test_expect_success after "test \$test_count = 4"
		EOF
		run 1 a.sh &&
		verdicts <<-\EOF
		ok 1 - piped true
		not ok 2 - piped false
		ok 3 - inside
		ok 4 - after
		1..4
		EOF
	'
done

test_done
