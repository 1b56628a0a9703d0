#!/bin/sh

test_description='--timeout, leftover processes and standard input'

. ./lib.sh

test_expect_success 'set up' '
	script slow.sh <<-\EOF
	test_expect_success "starts a daemon" "{ sleep 60 & } && daemon=\$!"
	test_expect_success hangs "
		test_when_finished \"echo >../cleaned\" &&
		sh -c \"sleep 60 & echo \\\$! >../child\" &&
		sleep 61
	"
	test_expect_success "still has the daemon" "kill \$daemon"
	EOF
'

for case in builtin,dash adopt,bash builtin,busybox fork,mksh builtin,ksh adopt,yash builtin,zsh
do
	mode=${case%,*} shell=${case#*,}
	test_expect_success HAVE_$shell "$mode, $shell: a timeout names the running command, and ends only that test's processes" '
		use_library $mode &&
		rm -f cleaned child &&
		run 1 slow.sh --timeout=1 --shell=$shell &&
		verdicts <<-\EOF &&
		ok 1 - starts a daemon
		not ok 2 - hangs
		ok 3 - still has the daemon
		1..3
		EOF
		says 2 "timed out after 1 s" "command: \"sleep 61\"" "slow.sh:7:" &&
		test_path_is_file cleaned &&
		gone child
	'
done

test_expect_success 'a timeout also ends shell loops, commands that ignore SIGTERM, and hanging clean-up' '
	use_library builtin &&
	script a.sh <<-\EOF &&
	spin () { while :; do :; done; }
	test_expect_failure spins "spin || true"
	test_expect_success deaf "(trap \"\" TERM && sleep 60)"
	test_expect_success tidies "test_when_finished sleep 60"
	test_expect_success after true
	EOF
	run 1 a.sh --timeout=0.5 &&
	verdicts <<-\EOF &&
	not ok 1 - spins
	not ok 2 - deaf
	not ok 3 - tidies
	ok 4 - after
	1..4
	EOF
	says 3 "timed out after 0.5 s, in its clean-up"
'

test_expect_success 'a busy loop that needs many signals to end fails only its own test' '
	use_library builtin &&
	script a.sh <<-\EOF &&
	spin () { test $1 = 0 || spin $(($1 - 1)); while :; do :; done; }
	test_expect_success nested "spin 40"
	test_expect_success marked "while :; do i=\$((i + 1)) && test \$i != 0 || return 1; done"
	test_expect_success after true
	EOF
	run 1 a.sh --timeout=0.3 &&
	verdicts <<-\EOF
	not ok 1 - nested
	not ok 2 - marked
	ok 3 - after
	1..3
	EOF
'

test_expect_success 'the limit starts again after each test that passes' '
	use_library builtin &&
	script a.sh <<-\EOF &&
	test_expect_success first "sleep 0.8"
	sleep 0.8
	test_expect_success second true
	EOF
	run 0 a.sh --timeout=1.5
'

test_expect_success 'a timed-out test that goes on to pass fails, and the commands after it are not ended' '
	use_library builtin &&
	script a.sh <<-\EOF &&
	test_expect_success ignores "sleep 60 || :"
	sleep 0.3 && slept=yes
	test_expect_success after "test \$slept = yes"
	EOF
	run 1 a.sh --timeout=1 &&
	verdicts <<-\EOF
	not ok 1 - ignores
	ok 2 - after
	1..2
	EOF
'

test_expect_success 'a hang between tests ends its script and no other' '
	script a.sh <<-\EOF &&
	sleep 60
	EOF
	script b.sh <<-\EOF &&
	test_expect_success other true
	EOF
	run 1 a.sh b.sh -j1 --timeout=1 &&
	says 1 "timed out after 1 s outside its tests" &&
	test_grep -x "ok 2 - b.sh: other" out
'

for mode in builtin adopt
do
	use_library $mode

	test_expect_success "$mode: a leftover process is reported and ended, after clean-up" '
		script a.sh <<-\EOF &&
		test_expect_success leaves "{ sleep 600 & } && echo \$! >../left"
		test_atexit "kill -0 \$(cat ../left) && echo >../was-alive"
		EOF
		rm -f was-alive &&
		shtest a.sh 2>&1 | cat >out &&
		test_grep "^#.*left running: sleep 600" out &&
		test_path_is_file was-alive &&
		gone left
	'

	test_expect_success "$mode: a test that reads standard input gets end of file" '
		script a.sh <<-\EOF &&
		test_expect_success reads "! read line && ! read line <&6 && test_pause"
		EOF
		yes | run 0 a.sh
	'
done

test_expect_success HAVE_prove 'prove does not wait for a leftover process' '
	script a.sh <<-\EOF &&
	sleep 600 &
	test_expect_success passes true
	EOF
	prove --exec "node $SHTEST" a.sh
'

test_lazy_prereq PROC 'test -r /proc/self/environ'

test_expect_success HAVE_setsid,PROC 'a daemon that left the session serves later scripts, and is ended with the run' '
	script a.sh <<-\EOF &&
	test_expect_success detaches "{ setsid sleep 600 & } && echo \$! >../left"
	EOF
	script b.sh <<-\EOF &&
	test_expect_success "finds it" "ps -o stat= -p \$(cat ../left) | grep -v Z"
	EOF
	run 0 a.sh b.sh -j1 &&
	test_grep "left running: sleep 600" err &&
	gone left
'

test_lazy_prereq OWN_IDS 'unshare -rpf --mount-proc sh -c "echo 100 >/proc/sys/kernel/ns_last_pid"'

test_expect_success HAVE_setsid,OWN_IDS 'a daemon that reuses the id of an earlier process is ended with the run' '
	script a.sh <<-\EOF &&
	reuse () {
		kill $OLD &&
		while kill -0 $OLD; do sleep 0.05 || return 1; done &&
		echo $((OLD - 1)) >/proc/sys/kernel/ns_last_pid &&
		{ setsid sleep 600 & } &&
		test $! = $OLD
	}
	test_expect_success reuses reuse
	EOF
	unshare -rpf --mount-proc sh -c "sleep 601 & OLD=\$! node \"\$SHTEST\" a.sh; exit" >out 2>err &&
	test_grep "left running: sleep 600" err
'

test_done
