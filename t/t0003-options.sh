#!/bin/sh

test_description="test-lib's options"

. ./lib.sh

for mode in builtin adopt
do
	use_library $mode

	test_expect_success "$mode: output is dropped, or with -v goes to standard error" '
		script t0001-a.sh <<-\EOF &&
		test_expect_success "set up" "echo fir\st"
		test_expect_success "merge it" "echo sec\ond >&2 && echo th\ird >&3"
		test_expect_success "push it" "true"
		EOF
		run 0 t0001-a.sh &&
		test_must_be_empty err &&
		mv out quiet &&
		run 0 t0001-a.sh -v &&
		test_cmp quiet out &&
		grep -x -e first -e second -e third err >actual &&
		test_write_lines first second third >expect &&
		test_cmp expect actual &&
		test_grep -E "t0001-a.sh: (built-in|adopt)" err
	'

	test_expect_success "$mode: --verbose-only shows the tests that match" '
		run 0 t0001-a.sh --verbose-only="[23]" &&
		test_grep -x second err &&
		test_grep ! first err
	'

	test_expect_success "$mode: -x traces the body but not the harness" '
		run 0 t0001-a.sh -x &&
		grep "^+" err | sed "s/^+* //" >actual &&
		test_write_lines "echo first" "echo second" "echo third" true >expect &&
		test_cmp expect actual
	'

	test_expect_success "$mode: --run and the skip lists select tests" '
		run 0 t0001-a.sh -r "1,it,!push" &&
		verdicts <<-\EOF &&
		ok 1 - set up
		ok 2 - merge it
		ok 3 - push it # SKIP --run
		1..3
		EOF
		test_env GIT_SKIP_TESTS="t000?.1" SKIP_TESTS=t0001-a.3 run 0 t0001-a.sh &&
		test_grep "^ok 1 .* SKIP" out &&
		test_grep "^ok 2 - merge it\$" out &&
		test_grep "^ok 3 .* SKIP" out &&
		test_env GIT_SKIP_TESTS=t0001 run 0 t0001-a.sh &&
		test_grep "^1\.\.0 # SKIP" out
	'

	test_expect_success "$mode: -i ends at the failure and keeps its state" '
		script a.sh <<-\EOF &&
		test_atexit "echo >../at-exit"
		test_expect_failure known false
		test_expect_success fails ">state && test_when_finished rm state && false"
		rm state
		test_expect_success never true
		EOF
		rm -f at-exit &&
		run 1 a.sh -i &&
		verdicts <<-\EOF &&
		not ok 1 - known # TODO known breakage
		not ok 2 - fails
		1..2
		EOF
		test_path_is_file "trash directory.a/state" &&
		test_path_is_file at-exit
	'

	test_expect_success "$mode: -d keeps the trash directory, under --root; -l reaches the script" '
		script a.sh <<-\EOF &&
		test_expect_success flags "test \"\$debug \$GIT_TEST_LONG \$TEST_LONG\" = \"t true t\""
		EOF
		run 0 a.sh -dl --root="root $mode" &&
		test_path_is_dir "root $mode/trash directory.a"
	'
done

test_expect_success '--tee logs the TAP, and -V adds test output to the log only' '
	run 0 t0001-a.sh --tee &&
	test_cmp out test-results/t0001-a.out &&
	echo 0 >expect &&
	test_cmp expect test-results/t0001-a.exit &&
	run 0 t0001-a.sh -V &&
	test_must_be_empty err &&
	test_grep -x second test-results/t0001-a.out
'

test_expect_success '-q leaves out the tests that pass' '
	run 0 t0001-a.sh -q &&
	test_grep ! "^ok" out
'

test_expect_success '--invert-exit-code inverts the exit status' '
	run 1 t0001-a.sh --invert-exit-code &&
	run 0 a.sh --invert-exit-code &&
	script broken.sh <<-\EOF &&
	test_expect_success passes true
	exit 1
	EOF
	run 1 broken.sh --invert-exit-code &&
	test_grep -x "not ok 2 - the script broke" out
'

test_expect_success 'arguments after -- and unknown options in GIT_TEST_OPTS are passed to the library' '
	script a.sh <<-\EOF &&
	test_expect_success skipped false
	test_expect_success heard "test \"\$library_arguments\" = \"--valgrind --with-dashes\""
	EOF
	test_env GIT_TEST_OPTS="--with-dashes --run=2" run 0 a.sh -- --valgrind &&
	test_grep -x "ok 2 - heard" out
'

test_done
