#!/bin/sh

test_description='--failed takes up whatever has yet to pass'

. ./lib.sh

# owed SCRIPT...: --failed would run just these.
owed () {
	run 0 --failed --list &&
	sed -n "/^[^ ]/p" out >owed.actual &&
	for owed_script
	do
		echo "$owed_script" || return 1
	done >owed.expect &&
	test_cmp owed.expect owed.actual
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
		owed t/t2.sh t/t3.sh
	'
done

test_expect_success 'so does a run that is killed outright' '
	start_waiting &&
	kill -s KILL $runner &&
	test_expect_code 137 wait $runner &&
	eventually gone waiting &&
	run 0 --failed --list t/t2.sh t/t3.sh &&
	test_stdout_line_count = 2 grep "^t/" out
'

test_expect_success 'so does --bail, and a script that never ran is saved in the same format, with no time' '
	during false &&
	rm .shtest/results.json &&
	run 1 -j1 --bail &&
	owed t/t2.sh t/t3.sh &&
	test_grep -F "{\"version\": 1," .shtest/results.json &&
	test_grep -F "\"t/t3.sh\": {\"ms\": 0, \"failed\": true, \"timed\": false}" .shtest/results.json
'

test_expect_success 'so does a reader that goes away' '
	during "until test -f ../../closed; do sleep 0.05; done; false" &&
	{ shtest -j1 || echo $? >status; } | { read -r line && exec <&- && >closed; } &&
	test "$(cat status)" = 141 &&
	run 0 --failed --list t/t3.sh &&
	test_grep "^t/t3.sh" out
'

test_expect_success 'a run that is refused leaves all its scripts, but a slip in an option leaves none' '
	during true &&
	run 2 --timeout=soon &&
	owed &&
	echo "jobs: many" >t/shtest.yaml &&
	run 2 t/t1.sh t/t3.sh &&
	rm t/shtest.yaml &&
	owed t/t1.sh t/t3.sh
'

test_expect_success 'a skip list clears no failure' '
	during false &&
	run 1 t/t2.sh &&
	test_env GIT_SKIP_TESTS=t2 run 0 --failed &&
	test_env SKIP_TESTS=t2.2 run 0 --failed &&
	owed t/t2.sh
'

test_expect_success 'a part that passes makes no failure either' '
	during true &&
	test_env GIT_SKIP_TESTS=t2 run 0 --run=1 &&
	owed
'

test_expect_success 'when nothing failed, scripts that have never run do' '
	during false &&
	rm .shtest/results.json &&
	run 0 t/t1.sh &&
	owed t/t2.sh t/t3.sh &&
	run 1 --failed t/t2.sh &&
	owed t/t2.sh
'

test_expect_success 'a failure is not lost by a new name' '
	mv t/t2.sh t/t4.sh &&
	run 1 --failed &&
	test_grep "no longer there: t/t2.sh" err &&
	owed t/t4.sh &&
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
