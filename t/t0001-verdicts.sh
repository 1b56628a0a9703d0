#!/bin/sh

test_description='verdicts, numbers, the plan and the exit status'

. ./lib.sh

for mode in builtin adopt
do
	use_library $mode

	test_expect_success "$mode: passes, skips and known breakages exit 0" '
		script a.sh <<-\EOF &&
		test_set_prereq HELD; false && test_set_prereq LACKED
		test_expect_success passes true
		test_expect_success HELD "has its prerequisite" true
		test_expect_success LACKED "lacks it" false
		test_expect_failure "is known to fail" false
		test_expect_unstable wobbles false
		test_expect_unstable holds true
		test_expect_success "has a here-doc body" - <<\EOT
			test "$test_count $test_success" = "7 3"
		EOT
		EOF
		run 0 a.sh &&
		cat >expect <<-\EOF &&
		TAP version 13
		ok 1 - passes
		ok 2 - has its prerequisite
		ok 3 - lacks it # SKIP missing LACKED
		not ok 4 - is known to fail # TODO known breakage
		not ok 5 - wobbles # TODO known breakage
		ok 6 - holds
		ok 7 - has a here-doc body
		# missing: 1 test needs LACKED
		1..7
		EOF
		test_cmp expect out &&
		test_must_be_empty err &&
		test_path_is_missing "trash directory.a"
	'

	test_expect_success "$mode: a failure exits 1, keeps the trash directory, and does not stop later tests" '
		script a.sh <<-\EOF &&
		test_expect_success fails ">clue && false"
		test_expect_success follows "test \$test_failure = 1"
		EOF
		run 1 a.sh &&
		verdicts <<-\EOF &&
		not ok 1 - fails
		ok 2 - follows
		1..2
		EOF
		test_path_is_file "trash directory.a/clue"
	'

	test_expect_success "$mode: the next run starts in an empty trash directory" '
		script a.sh <<-\EOF &&
		test_expect_success fresh "test ! -e clue"
		EOF
		run 0 a.sh
	'

	test_expect_success "$mode: bodies share the script's shell" '
		script a.sh <<-\EOF &&
		test_expect_success sets "v=1 && f () { echo 2; } && mkdir d && cd d && return 0 && false"
		test_expect_success sees "test \$v\$(f)\${PWD##*/} = 12d"
		EOF
		run 0 a.sh
	'

	test_expect_success "$mode: a known breakage that passes fails the run" '
		script a.sh <<-\EOF &&
		test_expect_failure fixed true
		EOF
		run 1 a.sh &&
		verdicts <<-\EOF
		ok 1 - fixed # TODO known breakage vanished
		1..1
		EOF
	'

	test_expect_success "$mode: skip_all gives an empty plan with the reason" '
		script a.sh <<-\EOF &&
		skip_all="no moon"
		EOF
		run 0 a.sh &&
		verdicts <<-\EOF
		1..0 # SKIP no moon
		EOF
	'
done

test_done
