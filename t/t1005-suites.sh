#!/bin/sh

test_description='many scripts: discovery, parallel runs, --failed, --bail, --list and --stress'

. ./lib.sh

test_expect_success 'set up' '
	mkdir -p t/sub &&
	script t/t1-slow.sh <<-\EOF &&
	test_expect_success slow "echo 1 >>../../order && sleep 0.5"
	EOF
	script t/t2-fails.sh <<-\EOF &&
	test_expect_success fails "echo 2 >>../../order && test -f ../../fixed"
	test_expect_success later true
	EOF
	script t/z.t <<-\EOF &&
	test_expect_success slowest "echo z >>../../order && sleep 1"
	EOF
	cp t/t2-fails.sh t/sub/t3-below.sh &&
	cp t/t2-fails.sh t/helper.sh
'

test_expect_success 'without a path, t/ is run and reported as one TAP stream' '
	run 1 -j1 &&
	verdicts <<-\EOF
	ok 1 - t/t1-slow.sh: slow
	not ok 2 - t/t2-fails.sh: fails
	ok 3 - t/t2-fails.sh: later
	ok 4 - t/z.t: slowest
	1..4
	EOF
'

test_expect_success 'a parallel run starts the slowest first, and gives the same TAP' '
	mv out serial &&
	rm order &&
	run 1 -j2 &&
	test_cmp serial out &&
	test "$(tail -n 1 order)" = 2
'

test_expect_success '--failed runs what failed, until it passes in full' '
	>fixed &&
	run 0 --failed --run=2 &&
	run 0 --failed &&
	verdicts <<-\EOF &&
	ok 1 - fails
	ok 2 - later
	1..2
	EOF
	run 0 --failed &&
	test_grep "^1\.\.0" out &&
	rm fixed
'

test_expect_success 'damaged saved results are ignored with a warning, and --failed then runs all' '
	echo "{" >.shtest/results.json &&
	run 1 --failed t/t2-fails.sh &&
	test_grep "ignoring .shtest/results.json" err
'

test_expect_success '--bail stops the other scripts without failing them' '
	script long.sh <<-\EOF &&
	test_expect_success long "sleep 60"
	EOF
	run 1 --bail -j2 long.sh t/t2-fails.sh t/z.t &&
	test_stdout_line_count = 1 grep "^not ok" out &&
	test_grep ! later out
'

test_expect_success '--list runs nothing' '
	rm order &&
	run 0 --list t/t2-fails.sh &&
	test_write_lines t/t2-fails.sh "  t/t2-fails.sh:3: fails" "  t/t2-fails.sh:4: later" >expect &&
	test_cmp expect out &&
	test_path_is_missing order
'

test_expect_success 'shtest.yaml names the scripts, their shell and their environment' '
	mkdir -p project/checks/deep &&
	test_write_lines "tests: [checks/**/*.check]" "env: { WHO: me }" "timeout: 0.5" >project/shtest.yaml &&
	script project/checks/deep/a.check <<-\EOF &&
	test_expect_success env "test $WHO = me && sleep 0.7"
	EOF
	(cd project && run 1 && says 1 "timed out" && run 0 --timeout=0)
'

for mode in builtin adopt
do
	test_expect_success "$mode: --stress keeps the output and the trash directory of the run that fails" '
		use_library $mode &&
		rm -rf runs test-results &&
		script flaky.sh <<-\EOF &&
		test_expect_success flaky "
			echo >>\"$TEST_DIRECTORY/runs\" &&
			>clue &&
			test \$(wc -l <\"$TEST_DIRECTORY/runs\") -lt 5
		"
		EOF
		run 0 flaky.sh --stress-jobs=2 --stress-limit=2 &&
		test_line_count = 4 runs &&
		test_stdout_line_count = 4 grep ^OK err &&
		run 1 flaky.sh --stress &&
		says 1 "not ok 1 - flaky" "-lt 5" &&
		says 1 "trash: \"trash directory.flaky.stress-failed\"" &&
		test_path_is_file "trash directory.flaky.stress-failed/clue" &&
		grep "^not ok" test-results/flaky.stress-*.out
	'
done

test_done
