#!/bin/sh

test_description='interrupted runs'

. ./lib.sh

# start ARGUMENT...: starts shtest, and waits until the test is running.
start () {
	rm -f child shell fifos cleaned at-exit &&
	{ node "$SHTEST" "$@" >out 2>err & } &&
	runner=$! &&
	eventually test -s child
}

left_nothing () {
	gone child &&
	gone shell &&
	test_path_is_missing "$(cat fifos)" &&
	test_path_is_missing "trash directory.a.lock"
}

test_expect_success 'set up' '
	script a.sh <<-\EOF &&
	echo $$ >../shell; echo "$shtest_channel" >../fifos
	test_atexit "echo >../at-exit"
	test_expect_success before true
	test_expect_success waits "
		test_when_finished \"echo >../cleaned\" &&
		sh -c \"echo \\\$\\\$ >../child && exec sleep 60\"
	"
	test_expect_success never true
	EOF
	script b.sh <<-\EOF
	test_expect_success other true
	EOF
'

for case in builtin,INT,130,dash adopt,TERM,143,dash builtin,HUP,129,bash adopt,INT,130,bash \
	builtin,TERM,143,busybox adopt,INT,130,mksh builtin,TERM,143,ksh adopt,HUP,129,yash builtin,INT,130,zsh
do
	IFS=, read -r mode signal status shell <<-EOF
	$case
	EOF
	test_expect_success HAVE_$shell "$mode, $shell: on SIG$signal clean-up runs and the TAP ends validly" '
		use_library $mode &&
		start a.sh b.sh -j1 --shell=$shell &&
		kill -s $signal $runner &&
		test_expect_code $status wait $runner &&
		verdicts <<-\EOF &&
		ok 1 - a.sh: before
		not ok 2 - a.sh: waits
		not ok 3 - b.sh: the run was cut short
		1..3
		EOF
		says 2 "interrupted by SIG$signal" "a.sh:8:" &&
		test_path_is_file cleaned &&
		test_path_is_file at-exit &&
		left_nothing
	'
done

test_expect_success 'if the runner gets SIGKILL, the script still cleans up and ends' '
	start a.sh &&
	kill -s KILL $runner &&
	{ wait $runner || true; } &&
	eventually left_nothing &&
	test_path_is_file cleaned
'

test_expect_success 'after SIGKILL, a script in the same process group cleans up, and the next run replaces its trash directory' '
	test_env TEST_INTERACTIVE=t sh -c "rm -f child cleaned; node \"\$SHTEST\" -d a.sh >out & echo \$! >runner" &&
	eventually test -s child &&
	kill -s KILL "$(cat runner)" &&
	eventually left_nothing &&
	test_path_is_file cleaned &&
	run 0 a.sh --run=1 &&
	test_path_is_missing "trash directory.a"
'

test_expect_success 'after SIGKILL, a directory that was moved out of the way of a library is moved back' '
	use_library adopt &&
	test_when_finished "use_library builtin; rm -rf trash*" &&
	mkdir "trash directory.a" &&
	>"trash directory.a/precious" &&
	start a.sh &&
	kill -s KILL $runner &&
	{ wait $runner || true; } &&
	eventually left_nothing &&
	test_path_is_file "trash directory.a/precious"
'

test_expect_success 'a run that starts during the clean-up after SIGKILL waits for it' '
	use_library adopt &&
	test_when_finished "use_library builtin; rm -rf trash* slow.sh" &&
	mkdir "trash directory.slow" &&
	>"trash directory.slow/precious" &&
	script slow.sh <<-\EOF &&
	test_expect_success "cleans up slowly, the first time" "
		if test -s ../child; then return; fi &&
		test_when_finished \"sleep 1\" &&
		echo \$\$ >../child &&
		sleep 60
	"
	test_expect_success "outlasts that" "sleep 1.5"
	EOF
	start slow.sh &&
	kill -s KILL $runner &&
	{ wait $runner || true; } &&
	run 0 slow.sh &&
	ls -d trash*slow* trash*slow*/* >actual &&
	test_write_lines "trash directory.slow" "trash directory.slow/precious" >expect &&
	test_cmp expect actual
'

test_expect_success 'after SIGKILL, the directories of a script that had already ended are left alone' '
	use_library adopt &&
	test_when_finished "use_library builtin; rm -rf trash*" &&
	mkdir "trash directory.b" &&
	>"trash directory.b/precious" &&
	start b.sh a.sh -j2 &&
	eventually grep "b.sh: other" out &&
	eventually test ! -f "trash directory.b.lock" &&
	kill -s KILL $runner &&
	{ wait $runner || true; } &&
	eventually left_nothing &&
	run 0 b.sh &&
	test_path_is_file "trash directory.b/precious"
'

test_expect_success "a script's own trap for the signal runs after the clean-up" '
	sed "3i\\
trap \"test -f ../cleaned && echo >../trapped\" TERM" a.sh >c.sh &&
	start c.sh &&
	kill -s TERM $runner &&
	test_expect_code 143 wait $runner &&
	test_path_is_file trapped
'

test_expect_success 'a second Ctrl-C does not wait for clean-up' '
	script a.sh <<-\EOF &&
	echo $$ >../shell; echo "$shtest_channel" >../fifos
	test_atexit "echo >../at-exit; sleep 5; echo >../cleaned"
	test_expect_success waits "sh -c \"echo \\\$\\\$ >../child && exec sleep 60\""
	EOF
	start a.sh &&
	kill -s INT $runner &&
	eventually test -s at-exit &&
	sleep 0.3 &&
	kill -s INT $runner &&
	test_expect_code 130 wait $runner &&
	test_path_is_missing cleaned &&
	test_grep -x "1\.\.1" out &&
	left_nothing
'

test_expect_success 'closing the output ends the run without an error message' '
	script a.sh <<-\EOF &&
	echo $$ >../shell; echo "$shtest_channel" >../fifos
	sleep 60 & echo $! >../child
	while :; do test_expect_success again "sleep 0.01"; done
	EOF
	rm -f child shell &&
	{ shtest a.sh 2>err; echo $? >status; } | head -n 2 >out &&
	test_grep -x 141 status &&
	test_must_be_empty err &&
	left_nothing
'

test_done
