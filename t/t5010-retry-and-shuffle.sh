#!/bin/sh

test_description='--retry and --shuffle'

. ./lib.sh

test_expect_success 'set up' '
	script flaky.sh <<-\EOF &&
	n=$(echo >>"$TEST_DIRECTORY/runs" && wc -l <"$TEST_DIRECTORY/runs")
	test_expect_success "starts afresh" "test ! -e state && >state"
	test_expect_success "is <shy>" "echo run $n && test $n -ge 3"
	EOF
	script steady.sh <<-\EOF
	test_expect_success steady true
	EOF
'

for mode in adopt builtin
do
	test_expect_success "$mode: a script that passes on a retry is flaky, and its first failure is kept" '
		use_library $mode &&
		cp flaky.sh $mode.sh &&
		>runs &&
		run 0 --retry=5 --tee $mode.sh &&
		test_line_count = 3 runs &&
		verdicts <<-\EOF &&
		ok 1 - starts afresh
		ok 2 - is <shy>
		1..2
		EOF
		test_grep "^# flaky: $mode.sh: test 2 - is <shy> (failed, then passed on retry 2)" out &&
		test_grep "^#  *> run 1" out &&
		test_path_is_file "trash directory.$mode/state" &&
		test_grep "^not ok 2" test-results/$mode.out &&
		test_grep "^ok 2" test-results/$mode.retry-2.out &&
		test_grep "\"$mode.sh\".*\"failed\": false" .shtest/results.json
	'

	test_expect_success "$mode: each retry runs where the first run did, and each failure keeps its files" '
		script place.sh <<-\EOF &&
		test_expect_success fails "pwd >>../places && cp ../places seen && false"
		EOF
		rm -rf places trash*place* &&
		run 1 --retry=2 place.sh &&
		test_line_count = 3 places &&
		test_stdout_line_count = 1 sort -u places &&
		test_line_count = 1 "trash directory.place/seen" &&
		test_line_count = 2 "trash directory.place.retry-1/seen" &&
		test_line_count = 3 "trash directory.place.retry-2/seen" &&
		test_stdout_line_count = 3 ls -d trash*place*
	'
done

test_expect_success 'every format shows a flaky test, in a run and in merged shards' '
	>runs &&
	run 0 --retry=2 --bail --shard=1/1 --junit=run.xml --github flaky.sh steady.sh &&
	mv out shard.tap &&
	mv err run.github &&
	run 0 report --reporter=terminal --junit=merged.xml --github shard.tap &&
	test_grep "FLAKY  flaky.sh . 2 - is <shy>" out &&
	test_grep "run 1" out &&
	test_grep "Flaky  flaky.sh" out &&
	test_grep "^::warning file=flaky.sh,line=5,.*flaky%3A 2 - is <shy>.*run 1" err &&
	test_cmp run.github err &&
	for xml in run.xml merged.xml
	do
		sed -n "/<testcase name=\"2 - is &lt;shy/,/<.testcase>/p" $xml >case &&
		test_grep "<flakyFailure message=" case &&
		test_grep "run 1" case &&
		test_grep "tests=\"2\" failures=\"0\"" $xml || return 1
	done
'

test_expect_success 'when the retries run out, the first run is reported' '
	>runs &&
	run 1 --retry=1 flaky.sh &&
	test_line_count = 2 runs &&
	says 2 "> run 1" &&
	test_grep "did not pass in 1 retry" out &&
	test_grep ! "^# flaky" out
'

test_expect_success 'a script that broke is retried too' '
	script breaks.sh <<-\EOF &&
	test_expect_success first true
	test -f ../broke || { >../broke; exit 3; }
	EOF
	run 0 --retry=1 --junit=broke.xml breaks.sh &&
	test_grep "^# flaky: breaks.sh" out &&
	test_grep "<flakyFailure" broke.xml
'

test_expect_success 'a lint error is never retried' '
	script flawed.sh <<-\EOF &&
	echo >>../runs
	test_expect_success flawed "true; true"
	EOF
	>runs &&
	run 1 --retry=2 flawed.sh &&
	test_env GIT_TEST_EXT_CHAIN_LINT=0 run 1 --retry=2 flawed.sh &&
	test_line_count = 2 runs
'

test_expect_success 'a retry that skips what failed has not passed' '
	script skips.sh <<-\EOF &&
	echo >>../runs
	case $(($(wc -l <../runs))) in
	1) test_set_prereq SERVER ;;
	2) skip_all="no server"; test_done ;;
	esac
	test_expect_success SERVER fails false
	EOF
	>runs &&
	run 1 --retry=2 skips.sh &&
	test_line_count = 3 runs
'

for mode in builtin adopt
do
	test_expect_success "$mode: a retry that never defines the failed test has not passed" '
		use_library $mode &&
		script vanishes.sh <<-\EOF &&
		test -f ../seen || { >../seen; test_expect_success "$TITLE" "$BODY"; }
		test_expect_success other true
		EOF
		for case in fails,false other,false fails,exit
		do
			rm -f seen &&
			test_env TITLE=${case%,*} BODY=${case#*,} run 1 --retry=1 vanishes.sh &&
			test_grep ! "passed on retry" out || return 1
		done
	'

	test_expect_success "$mode: a failed test that passes under another number is flaky" '
		script moves.sh <<-\EOF &&
		test -f ../seen || test_expect_success "first run only" true
		test_expect_success moves "test -f ../seen || ! >../seen"
		EOF
		rm -f seen &&
		run 0 --retry=1 moves.sh &&
		test_grep "moves (failed, then passed on retry 1)" out
	'
done

test_expect_success '--shuffle prints a seed that gives the same order again, for any part of the suite' '
	mkdir t &&
	for n in 1 2 3 4 5 6
	do
		echo "echo t/t$n.sh >>../started; echo 1..1; echo ok" >t/t$n.sh || return 1
	done &&
	run 0 --shuffle t -j1 &&
	seed=$(sed -n "s/^# shuffled: //p" out) &&
	sed -n "s/^ok . - \(.*\):.*/\1/p" out >reported &&
	test_line_count = 6 reported &&
	test_cmp reported started &&
	run 0 --list "$seed" t/t[1-5].sh &&
	grep -v t6 started >expect &&
	test_cmp expect out
'

test_expect_success 'seeds differ in their order, and a terminal shows the seed' '
	run 0 --list --shuffle=1 &&
	mv out one &&
	run 0 --list --shuffle=2 &&
	! cmp -s one out &&
	run 0 --shuffle=2 --reporter=terminal steady.sh &&
	test_grep "Order  --shuffle=2" out
'

test_expect_success 'bad values are refused' '
	run 2 --retry=-1 &&
	test_grep "retry takes a whole number" err &&
	run 2 --shuffle=t &&
	test_grep "shuffle takes a whole number" err &&
	run 2 --retry=1 --stress &&
	test_grep "cannot be used with --stress" err
'

test_done
