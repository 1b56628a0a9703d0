#!/bin/sh

test_description='shtest.yaml governs a run'

. ./lib.sh

test_expect_success 'set up' '
	mkdir -p checks/deep &&
	script checks/deep/env.test <<-\EOF &&
	test_expect_success "has the mode" "test \$MODE = 0755"
	test_expect_success "is flawed" "for n in 1 2; do true; done"
	EOF
	script checks/slow.sh <<-\EOF &&
	test_expect_success "sleeps" "sleep 1"
	EOF
	cat >shtest.yaml <<-\EOF
	tests: ["checks/**/*.test"]
	env: { MODE: 0755 }
	rules: { unchecked-loop: warn }
	EOF
'

test_expect_success 'shtest.yaml names the scripts, sets their environment and lowers the level of a rule' '
	run 0 &&
	verdicts <<-\EOF &&
	ok 1 - has the mode
	ok 2 - is flawed
	1..2
	EOF
	test_grep "^#   rule: unchecked-loop" out
'

test_expect_success 'shtest.yaml is found from the script, not from the working directory' '
	mkdir elsewhere &&
	echo "not: read" >elsewhere/shtest.yaml &&
	(cd elsewhere && run 0 ../checks/deep/env.test)
'

test_expect_success 'the path key puts directories on PATH, relative to the file' '
	mkdir -p "a project/bin" "a project/made/here" "a project/t" &&
	echo "exit 0" | write_script "a project/bin/sort" &&
	echo "exit 1" | write_script "a project/made/here/test_my_tool" &&
	echo "path: [bin, made/here]" >"a project/shtest.yaml" &&
	script "a project/t/t0001.sh" <<-\EOF &&
	test_expect_success "finds both" "sort --no-such-option && ! test_my_tool"
	EOF
	run 0 --strict "a project/t"
'

test_expect_success 'a command-line option overrides shtest.yaml' '
	echo "timeout: 0.1" >shtest.yaml &&
	run 1 checks/slow.sh &&
	says 1 "timed out" &&
	run 0 --timeout=60 checks/slow.sh
'

test_expect_success 'a bad key or rule gives a one-line error and exit status 2' '
	printf "jobs: 1\ntimeuot: 3\n" >shtest.yaml &&
	run 2 checks/slow.sh &&
	test_line_count = 1 err &&
	test_grep "^shtest: shtest.yaml:2: unknown key .timeuot.; did you mean .timeout.?" err &&
	printf "rules:\n  broken-chian: off\n" >shtest.yaml &&
	run 2 checks/slow.sh &&
	test_grep "^shtest: shtest.yaml:2: unknown rule .*did you mean .broken-chain.?" err
'

test_done
