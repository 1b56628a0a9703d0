#!/bin/sh

test_description='--failed runs every script that has not passed yet'

. ./lib.sh

# would_rerun SCRIPT...: --failed would run just these.
would_rerun () {
	run 0 --failed --list &&
	sed -n "/^[^ ]/p" out >would_rerun.actual &&
	for owed_script
	do
		echo "$owed_script" || return 1
	done >would_rerun.expect &&
	test_cmp would_rerun.expect would_rerun.actual
}

# during COMMAND: from a suite that has passed, t/t2.sh now runs this command.
during () {
	cp passed.json .shtest/results.json &&
	echo "$1" >during
}

# start_waiting: starts a run, and waits until it is stuck in t/t2.sh.
start_waiting () {
	rm -f waiting &&
	during 'echo $$ >../../waiting && exec sleep 60' &&
	{ node "$SHTEST" -j1 --reporter=terminal >out 2>err & } &&
	runner=$! &&
	eventually test -s waiting
}

test_expect_success 'set up' '
	mkdir t &&
	script t/t1.sh <<-\EOF &&
	test_expect_success passes true
	EOF
	script t/t2.sh <<-\EOF &&
	test_expect_success passes true
	test_expect_success varies "sh ../../during"
	EOF
	cp t/t1.sh t/t3.sh &&
	>during &&
	run 0 &&
	cp .shtest/results.json passed.json &&
	run 0 --failed &&
	test_grep "^1\.\.0" out &&
	test_grep "nothing to run" err
'

for case in INT,130 TERM,143
do
	test_expect_success "SIG${case%,*} leaves the script that was cut short and those never started" '
		start_waiting &&
		kill -s ${case%,*} $runner &&
		test_expect_code ${case#*,} wait $runner &&
		test_grep "Rerun  shtest t/t2.sh t/t3.sh$" out &&
		would_rerun t/t2.sh t/t3.sh
	'
done

test_expect_success '--failed runs the unfinished scripts of a run that got SIGKILL' '
	start_waiting &&
	kill -s KILL $runner &&
	test_expect_code 137 wait $runner &&
	eventually gone waiting &&
	run 0 --failed --list t/t2.sh t/t3.sh &&
	test_stdout_line_count = 2 grep "^t/" out
'

test_expect_success '--failed runs the scripts that --bail left out, which are saved without a time' '
	during false &&
	rm .shtest/results.json &&
	run 1 -j1 --bail &&
	would_rerun t/t2.sh t/t3.sh &&
	test_grep -F "{\"version\": 1," .shtest/results.json &&
	test_grep -F "\"t/t3.sh\": {\"ms\": 0, \"failed\": true, \"timed\": false}" .shtest/results.json
'

test_expect_success '--failed runs the unfinished scripts of a run whose output was closed' '
	during "until test -f ../../closed; do sleep 0.05; done; false" &&
	{ shtest -j1 || echo $? >status; } | { read -r line && exec <&- && >closed; } &&
	test "$(cat status)" = 141 &&
	run 0 --failed --list t/t3.sh &&
	test_grep "^t/t3.sh" out
'

test_expect_success 'a refused run marks all its scripts as failed, but a typo in an option marks none' '
	during true &&
	run 2 --timeout=soon &&
	would_rerun &&
	echo "jobs: many" >t/shtest.yaml &&
	run 2 t/t1.sh t/t3.sh &&
	rm t/shtest.yaml &&
	would_rerun t/t1.sh t/t3.sh
'

test_expect_success 'a run with a skip list does not clear a failure' '
	during false &&
	run 1 t/t2.sh &&
	test_env GIT_SKIP_TESTS=t2 run 0 --failed &&
	test_env SKIP_TESTS=t2.2 run 0 --failed &&
	would_rerun t/t2.sh
'

test_expect_success 'a partial run that passes does not mark the script as failed' '
	during true &&
	test_env GIT_SKIP_TESTS=t2 run 0 --run=1 &&
	would_rerun
'

test_expect_success 'if nothing failed, --failed runs the scripts that have never run' '
	during false &&
	rm .shtest/results.json &&
	run 0 t/t1.sh &&
	would_rerun t/t2.sh t/t3.sh &&
	run 1 --failed t/t2.sh &&
	would_rerun t/t2.sh
'

test_expect_success '--failed still runs a failed script after it is renamed' '
	mv t/t2.sh t/t4.sh &&
	run 1 --failed &&
	test_grep "no longer there: t/t2.sh" err &&
	would_rerun t/t4.sh &&
	test_must_be_empty err &&
	mv t/t4.sh t/t2.sh
'

test_expect_success 'the command to rerun says --failed only if the results could be saved' '
	for name in a b c -d
	do
		echo "exit 1" >./$name.sh || return 1
	done &&
	run 1 --reporter=terminal a.sh b.sh c.sh ./-d.sh &&
	test_grep "Rerun  shtest --failed$" out &&
	echo "{\"version\": 2}" >.shtest/results.json &&
	run 1 --reporter=terminal a.sh b.sh c.sh ./-d.sh &&
	test_grep "Rerun  shtest a.sh b.sh c.sh ./-d.sh$" out
'

test_done
