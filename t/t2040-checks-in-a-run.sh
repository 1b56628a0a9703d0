#!/bin/sh

test_description='what only a run can see: a negated command that is not found, and tests that never run'

. ./lib.sh

test_expect_success 'a negated command that is not found is a warning, once for each place' '
	script b.sh <<-\EOF &&
	for tool in no-such-tool no-such-tool
	do
		test_expect_success expanded "! \$tool -x >log 2>&1 && true"
	done
	test_expect_success vanished "(true && ! true | \$nothing not-there)"
	EOF
	run 0 b.sh &&
	grep -e "was not found" -e " at: " out >actual &&
	test_line_count = 4 actual &&
	test_grep "no-such-tool. was not found" actual &&
	test_grep "b.sh:5:" actual &&
	test_grep "not-there. was not found" actual
'

test_expect_success 'under --strict, a negated command that is not found fails each test' '
	run 1 b.sh --strict &&
	verdicts <<-\EOF &&
	not ok 1 - expanded
	not ok 2 - expanded
	not ok 3 - vanished
	1..3
	EOF
	says 2 "rule: unknown-command" "status: 127"
'

test_expect_success 'turning the lint rule off also turns off the check in a run' '
	test_when_finished "rm -f shtest.yaml" &&
	run 0 b.sh --strict --no-chain-lint &&
	test_env GIT_TEST_CHAIN_LINT=0 run 0 b.sh --strict &&
	echo "rules: {unknown-command: off}" >shtest.yaml &&
	run 0 b.sh --strict &&
	test_grep ! "not found" out
'

test_expect_success 'a run does not repeat a finding of lint' '
	script a.sh <<-\EOF &&
	test_expect_success plain "! no_such_helper"
	EOF
	run 0 a.sh &&
	grep "^# warning" out >actual &&
	test_line_count = 1 actual
'

for shell in $SHELLS
do
	test_expect_success "HAVE_$shell" "$shell: only an assertion of a missing command is reported" '
		script a.sh <<-\EOF &&
		tool=no-such-tool
		gives () { return $1; }
		test_set_prereq NO_CHAIN_LINT
		test_expect_success "own 127" "! gives 127 && ! sh -c \"exit 127\""
		test_expect_success question "if ! \$tool; then true; fi && { ! \$tool || true; }"
		test_expect_success comment "! \$tool # chainlint-disable unknown-command"
		test_expect_success NO_CHAIN_LINT opt-out "! \$tool"
		test_expect_success here-doc "! cat - missing <<-E &&
		E
		true"
		test_expect_success success "! gives 0"
		test_expect_success missing "! \$tool"
		test_expect_success brackets "! (cd . && { \$tool; })"
		EOF
		run 1 a.sh --strict --shell=$shell &&
		verdicts <<-\EOF &&
		ok 1 - own 127
		ok 2 - question
		ok 3 - comment
		ok 4 - opt-out
		ok 5 - here-doc
		not ok 6 - success
		not ok 7 - missing
		not ok 8 - brackets
		1..8
		EOF
		says 8 "was not found" &&
		says 7 "was not found"
	'
done

test_expect_success 'skipped tests are counted by prerequisite, and one that nothing sets is marked' '
	mkdir suite &&
	script suite/t0001-a.sh <<-\EOF &&
	test_lazy_prereq DATABASE false
	test_expect_success DATABASE one true
	test_expect_success DATABASE,DATABSE two false
	test_expect_success QUUX three true
	test_expect_success ELSEWHERE four false
	test_expect_success !DATABASE five true
	EOF
	script suite/t0002-b.sh <<-\EOF &&
	false && test_set_prereq ELSEWHERE && test_set_prereq DATABASE
	test_expect_success DATABASE one true
	EOF
	cat >expect <<-\EOF &&
	# missing: 1 test needs DATABSE, which no file of the suite sets; did you mean DATABASE?
	# missing: 1 test needs QUUX, which no file of the suite sets
	# missing: 3 tests need DATABASE
	# missing: 1 test needs ELSEWHERE
	EOF
	for option in --jobs=2 --retry=1 --no-chain-lint
	do
		run 0 suite $option &&
		grep "^# missing" out >actual &&
		test_cmp expect actual || return 1
	done &&
	run 0 suite --reporter=terminal &&
	test_grep "Skipped  1 test needs DATABSE, which no file" out &&
	test_grep "  3 tests need DATABASE" out
'

test_expect_success 'no prerequisite is marked if lint cannot read some code' '
	script a.sh <<-\EOF &&
	test -z "${extras-}" || . "$extras"
	test_expect_success QUUX one true
	EOF
	run 0 a.sh &&
	test_grep "^# missing: 1 test needs QUUX$" out
'

test_done
