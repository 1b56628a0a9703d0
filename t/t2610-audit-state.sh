#!/bin/sh

test_description='shtest audit: each experiment starts from the state that the test really has'

. ./lib-audit.sh

for case in adopt,dash builtin,bash builtin,ksh
do
	test_expect_success "HAVE_${case#*,}" "every run of a test sees the same files, variables and functions: $case" - <<-\END
	use_library "${case%,*}" &&
	rm -f seen &&
	script state.sh <<-\EOF &&
	test_expect_success 'set up' '
	mkdir -p sub/locked && cd sub && echo old >file && ln file twin && ln -s "$BIN" link && mkfifo fifo &&
	touch -t 200101010000 dated && chmod 500 locked && value=old && helper () { echo old; } && ls -i file >../inode
	'
	test_expect_success changes '
	test_when_finished "echo >>cleaned" &&
	{ echo "$value" "$(helper)" "${PWD##*/}" && ls -lA . && cat file; } | cksum >>"$TEST_DIRECTORY/seen" &&
	value=new && helper () { echo new; } && echo new >file && test "$(cat twin)" = new &&
	prog a && rm link fifo && touch dated && chmod 700 locked && mkdir locked/more && prog b | cat && cd .. && prog c
	'
	test_expect_success 'sees one run' 'test "$(wc -l <cleaned)" -eq 1 && test $value = new && cd sub && ls -i file | cmp - ../inode'
	EOF
	audit 1 --no-sandbox --program=prog --shell="${case#*,}" state.sh &&
	summary "1 test and 3 calls: 2 crashes noticed, 1 lost; 1 test" &&
	test_grep ! "fails with no crash" err &&
	test_line_count = 6 seen &&
	test "$(sort -u seen | wc -l)" -eq 1 &&
	test_path_is_file bin/prog
	END
done

test_expect_success 'a test that cannot be checked has no finding, and the reason is given' - <<\END
	use_library builtin &&
	script doubt.sh <<-\EOF &&
	test_expect_success 'set up' 'touch file && ls -i file >inode && { sleep 60 & } && daemon=$!'
	test_expect_success inode 'prog a | cat && ls -i file | cmp - inode'
	test_expect_success daemon 'prog a | cat && kill $daemon && touch "$TEST_DIRECTORY/killed"'
	test_expect_success waits '{ prog a || sh -c "echo \$\$ >../sleeper && exec sleep 60"; }'
	test_expect_success once 'if mkdir "$TEST_DIRECTORY/once"; then prog a | cat; fi'
	test_expect_failure known 'prog a | false'
	exec 9>log
	test_expect_success open 'prog a | cat >&9'
	EOF
	audit 0 --no-sandbox --program=prog -v --timeout=2 doubt.sh &&
	test_must_be_empty out &&
	test_grep "'inode': not audited, though it calls prog: it fails on a copy" err &&
	test_grep "'daemon': not audited, .*: it signals a process that an earlier test started" err &&
	test_grep "^Not audited, since the experiment timed out" err &&
	test_grep "^Not audited, since the call was not made again" err &&
	test_grep "'known': a known breakage" err &&
	test_grep "'open': not audited: the shell holds a file" err &&
	summary "0 tests and 0 calls: 0 crashes noticed, 0 lost; 5 tests" &&
	test_path_is_file killed &&
	gone sleeper
END

for library in builtin adopt
do
	test_expect_success "a helper that is mocked by code which lint cannot read stays mocked: $library" - <<-\END
	use_library $library &&
	mkdir -p mocks &&
	echo 'by_glob () { :; }' >mocks/one.sh &&
	script mocked.sh <<-\EOF &&
	by_glob () { echo glob >>"$BIN/../harm"; }
	for file in "$BIN"/../mocks/*.sh; do . "$file"; done
	test_expect_success glob 'by_glob && prog a'
	by_eval () { echo eval >>"$BIN/../harm"; }
	eval "$(sed s/glob/eval/ "$BIN/../mocks/one.sh")"
	test_expect_success eval 'by_eval && prog a'
	by_body () { echo body >>"$BIN/../harm"; }
	test_expect_success load 'sed s/glob/body/ "$BIN/../mocks/one.sh" >mock && . ./mock'
	later () { prog b | cat; }
	test_expect_success body 'by_body && later'
	EOF
	audit 1 --no-sandbox --program=prog --format=json mocked.sh &&
	echo "body: prog b at 11 12" | lost &&
	summary "3 tests and 3 calls: 2 crashes noticed, 1 lost; 0 tests" &&
	test_path_is_missing harm
	END

	test_expect_success "a job or a daemon that experiments disturb causes no hang and no failure: $library" - <<-\END
	use_library $library &&
	script jobs.sh <<-\EOF &&
	test_expect_success 'start a job' '{ { sleep 0.7 && touch "$PWD/done"; } & }'
	test_expect_success poll 'until test -f done; do sleep 0.05 || return 1; done && prog a'
	test_expect_success 'start a daemon' '{ sleep 60 & } && echo $! >pid'
	test_expect_success stop 'prog a && xargs kill <pid'
	test_expect_success last 'prog a | cat'
	EOF
	audit 1 -v --program=prog --format=json jobs.sh &&
	echo "last: prog a at 7" | lost &&
	test_grep "'stop': not audited, .*: a process that an earlier test started has ended" err &&
	test_grep ! "fails" err &&
	test "$(grep -c "^jobs.sh: test " err)" = 5
	END
done

test_expect_success 'a daemon that counts the signals of experiments does not fail a correct test' - <<\END
	use_library builtin &&
	script counts.sh <<-\EOF &&
	test_expect_success start '
	{ sh -c "trap \"echo >>count\" USR1; echo \$\$ >pid; while :; do sleep 0.02; done" & } &&
	until test -s pid; do sleep 0.02 || return 1; done
	'
	test_expect_success signal 'prog a && xargs kill -USR1 <pid && sleep 0.15'
	test_expect_success count 'test "$(wc -l <count)" -eq 1'
	EOF
	audit 0 --program=prog counts.sh &&
	test_grep ! "fails with no crash" err
END

test_expect_success 'what a daemon remembers from an earlier experiment gives no false finding' - <<\END
	script memory.sh <<-\EOF &&
	test_expect_success start '
	cat >server.sh <<-\EOT &&
	while read request <"$1/requests"
	do
	test "$request" = get || stored=$request
	echo "${stored-nothing}" >"$1/answers"
	done
	EOT
	pipes=$(mktemp -d) &&
	test_atexit "rm -r $pipes" &&
	mkfifo "$pipes/requests" "$pipes/answers" &&
	{ sh server.sh "$pipes" & } &&
	test_atexit "kill $!" &&
	ask () { echo "$1" >"$pipes/requests" && cat "$pipes/answers"; }
	'
	test_expect_success sound '{ prog a && ask done; } | cat && test "$(ask get)" = done'
	test_expect_success flawed 'prog b | cat && prog c | cat'
	EOF
	audit 1 --program=prog --format=json memory.sh &&
	lost <<-\EOF &&
	flawed: prog b at 19
	flawed: prog c at 19
	EOF
	summary "2 tests and 3 calls: 1 crash noticed, 2 lost; 0 tests"
END

test_expect_success 'a script goes on if an experiment kills its shell' - <<\END
	script fatal.sh <<-\EOF &&
	test_expect_success fatal '{ prog a || env kill -KILL $$; }'
	test_expect_success last 'prog a | cat'
	EOF
	audit 1 --program=prog --format=json fatal.sh &&
	echo "last: prog a at 4" | lost &&
	test_grep "^Not audited, since the script ended during its experiments" err
END

test_expect_success 'set up for interruptions' - <<\END
	script slow.sh <<-\EOF
	test_expect_success first 'prog a | cat'
	test_expect_success second '
	test_when_finished "echo >../cleaned" &&
	{ prog b || sh -c "echo \$\$ >../child && exec sleep 60"; }
	'
	EOF
END

# interrupt SIGNAL STATUS: sends it in the middle of an experiment.
interrupt () {
	rm -f child cleaned &&
	{ TMPDIR=$tmp node "$SHTEST" audit --no-sandbox --program=prog --format=json slow.sh >out 2>err & } &&
	eventually test -s child &&
	rm cleaned &&
	kill -s "$1" $! &&
	test_expect_code "$2" wait $!
}

test_expect_success 'without a sandbox, Ctrl-C runs the clean-up and reports the findings so far' '
	interrupt INT 130 &&
	echo "first: prog a at 3" | lost &&
	test_grep interrupted err &&
	test_grep ! "fails with no crash" err &&
	left_no_file &&
	gone child &&
	test_path_is_file cleaned
'

test_expect_success 'without a sandbox, SIGKILL leaves no file and no process' '
	interrupt KILL 137 &&
	eventually left_no_file &&
	gone child
'

test_expect_success HAVE_bash 'a function that was mocked with eval or exported stays mocked' - <<\END
	printf '#!/bin/sh\necho >>"%s"\n' "$PWD/harm" >bin/danger &&
	printf '#!/usr/bin/env bash\ndanger\n' >bin/calls-danger &&
	chmod +x bin/* &&
	script mocks.sh <<-\EOF &&
	deploy () { danger; }
	show () { prog "$1" | cat; }
	stub () { eval "$1 () { :; }"; }
	stub deploy
	test_expect_success stubbed 'deploy && show a'
	danger () { :; }
	export -f danger
	test_expect_success exported 'calls-danger'
	EOF
	audit 1 --no-sandbox --program=prog --program=calls-danger --shell=bash --format=json mocks.sh &&
	echo "stubbed: prog a at 4 7" | lost &&
	summary "2 tests and 2 calls: 1 crash noticed, 1 lost; 0 tests" &&
	test_path_is_missing harm
END

test_expect_success 'a path that goes up from the program does not lead into TMPDIR' - <<\END
	script up.sh <<-\EOF &&
	PROG=$BIN/prog
	test_expect_success up 'mkdir -p "${PROG%/*}/../build" && "$PROG" a'
	EOF
	audit 0 --no-sandbox --program='$PROG' up.sh
END

test_lazy_prereq ORPHANS_SEEN 'test -e /proc/self/cwd && command -v setsid'

test_expect_success ORPHANS_SEEN 'a daemon with no environment is ended with its experiment' - <<\END
	script stray.sh <<-\EOF &&
	start () { (env -i setsid /bin/sh -c 'echo $$ >>../daemons; echo $$ >pid; exec sleep 60' &); }
	test_expect_success daemon 'start && until test -s pid; do sleep 0.05 || return 1; done && prog a && kill $(cat pid)'
	EOF
	audit 0 --no-sandbox --program=prog stray.sh &&
	test_line_count = 3 daemons &&
	sed -n 2p daemons >crashed &&
	gone crashed
END

test_done
