#!/bin/sh

test_description='shtest audit: experiments leave no trace, and prove only what they can'

. ./lib-audit.sh

for case in adopt,dash builtin,bash builtin,ksh
do
	test_expect_success "HAVE_${case#*,}" "each experiment starts as the test really does: $case" - <<-\END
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
	audit 1 --program=prog --shell="${case#*,}" state.sh &&
	summary "1 test and 3 calls: 2 crashes noticed, 1 lost; 1 test" &&
	test_grep ! "fails with no crash" err &&
	test_line_count = 6 seen &&
	test "$(sort -u seen | wc -l)" -eq 1 &&
	test_path_is_file bin/prog
	END
done

test_expect_success 'what proves nothing is no finding, and has its reason' - <<\END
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
	audit 0 --program=prog -v --timeout=2 doubt.sh &&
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

test_lazy_prereq BIRTH_TIMES 'test "$(uname)" = Linux && test "$(stat -c %W .)" -gt 0'

test_expect_success BIRTH_TIMES 'a file that a test has moved in from outside is not removed with the copy' - <<\END
	echo mine >precious &&
	echo shared >linked &&
	script borrows.sh <<-\EOF &&
	test_expect_success borrows 'ln ../linked . && mkdir new && mv ../precious new && prog a && mv new/precious ..'
	EOF
	audit 1 --program=prog borrows.sh &&
	test_grep "'borrows' fails with no crash: .*may not bear being run twice" err &&
	test_grep "they are in .*/shtest-rescued-" err &&
	test "$(cat shtest-rescued-*/*/*)" = mine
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
	{ TMPDIR=$tmp node "$SHTEST" audit --program=prog --format=json slow.sh >out 2>err & } &&
	eventually test -s child &&
	rm cleaned &&
	kill -s "$1" $! &&
	test_expect_code "$2" wait $!
}

test_expect_success 'Ctrl-C keeps the findings so far' '
	interrupt INT 130 &&
	echo "first: prog a at 3" | lost &&
	test_grep interrupted err &&
	test_grep ! "fails with no crash" err &&
	left_no_file &&
	gone child &&
	test_path_is_file cleaned
'

test_expect_success 'nothing is left if the runner is killed outright' '
	interrupt KILL 137 &&
	eventually left_no_file &&
	gone child
'

test_expect_success HAVE_bash 'what a test has mocked stays mocked' - <<\END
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
	audit 1 --program=prog --program=calls-danger --shell=bash --format=json mocks.sh &&
	echo "stubbed: prog a at 4 7" | lost &&
	summary "2 tests and 2 calls: 1 crash noticed, 1 lost; 0 tests" &&
	test_path_is_missing harm
END

test_expect_success 'a path that goes up from the program does not lead into TMPDIR' - <<\END
	script up.sh <<-\EOF &&
	PROG=$BIN/prog
	test_expect_success up 'mkdir -p "${PROG%/*}/../build" && "$PROG" a'
	EOF
	audit 0 --program='$PROG' up.sh
END

test_lazy_prereq ORPHANS_SEEN 'test -e /proc/self/cwd && command -v setsid'

test_expect_success ORPHANS_SEEN 'a daemon with no environment is ended with its experiment' - <<\END
	script stray.sh <<-\EOF &&
	start () { (env -i setsid /bin/sh -c 'echo $$ >>../daemons; echo $$ >pid; exec sleep 60' &); }
	test_expect_success daemon 'start && until test -s pid; do sleep 0.05 || return 1; done && prog a && kill $(cat pid)'
	EOF
	audit 0 --program=prog stray.sh &&
	test_line_count = 3 daemons &&
	sed -n 2p daemons >crashed &&
	gone crashed
END

test_done
