#!/bin/sh

test_description='the built-in library: helpers that run a command'

. ./lib-library.sh

test_expect_success 'test_must_fail accepts an ordinary failure of any command' '
	for status in 1 2 125 128 129 193 255
	do
		test_must_fail exits "$status" &&
		test_must_fail sh -c "exit $status" || return 1
	done
'

test_expect_success 'test_must_fail refuses success, a crash and a command that cannot run' '
	: >plain &&
	fails "test_must_fail: command succeeded: exits 0" test_must_fail exits 0 &&
	fails "died by signal 9: dies KILL" test_must_fail dies KILL &&
	fails "died by signal 13" test_must_fail dies PIPE &&
	fails "command not found: no-such-program" test_must_fail no-such-program &&
	fails "command cannot be run" test_must_fail sh -c ./plain
'

test_expect_success 'ok= tolerates what it names and nothing else' '
	test_must_fail ok=success true &&
	test_must_fail ok=sigpipe dies PIPE &&
	test_must_fail ok=sigpipe,success true &&
	fails "command succeeded" test_must_fail ok=sigpipe true &&
	fails "died by signal 15" test_must_fail ok=sigpipe,success dies TERM
'

test_expect_success 'test_might_fail accepts success and failure, but no crash' '
	test_might_fail true &&
	test_might_fail false &&
	test_might_fail ok=sigpipe dies PIPE &&
	fails "test_might_fail: died by signal 15" test_might_fail dies TERM &&
	fails "command not found" test_might_fail no-such-program
'

test_expect_success 'test_expect_code requires the exact status, and reports a signal as 128+n' '
	test_expect_code 0 true &&
	test_expect_code 3 exits 3 &&
	test_expect_code 143 dies TERM &&
	fails "expected status 3, got 4: exits 4" test_expect_code 3 exits 4
'

test_expect_success 'the command keeps its arguments, streams and descriptors' '
	say in | test_must_fail sh -c "cat; printf \"[%s]\\\\n\" \"\$@\" >&2; exit 1" sh "" "$odd_name" >out 2>err &&
	holds out in &&
	holds err "[]" "[$odd_name]" &&
	test_must_fail sh -c "echo seven >&7; exit 1" 7>seven &&
	holds seven seven
'

test_expect_success 'the failure message of a helper is not captured by a redirection of its command' '
	fails "command succeeded" test_must_fail true 2>err &&
	[ ! -s err ]
'

test_expect_success 'helpers nest' '
	test_must_fail test_env A=1 test_must_fail true &&
	test_expect_code 1 test_expect_code 2 exits 3 &&
	fails "test_must_fail: command succeeded" test_must_fail test_might_fail true &&
	fails "died by signal 9" test_must_fail test_env A=1 dies KILL
'

test_expect_success 'test_env sets variables for one command or function' '
	outer=kept &&
	test_env outer="$odd_name" EMPTY= PAIR=a=b sh -c "printf \"%s\\\\n\" \"\$outer\" \"\${EMPTY-unset}\" \"\$PAIR\"" >out &&
	holds out "$odd_name" "" a=b &&
	[ "$outer,${PAIR-unset}" = kept,unset ] &&
	test_expect_code 5 test_env A=1 exits 5
'

test_expect_success 'test_env runs a program with = in its path' '
	say "exit 6" | write_script a=b &&
	test_expect_code 6 test_env A=1 ./a=b
'

test_expect_success 'test_match_signal accepts the status that each shell gives for a signal' '
	{ dies TERM && status=0 || status=$?; } &&
	test_match_signal 15 "$status" &&
	test_match_signal 13 141 && test_match_signal 13 269 && test_match_signal 13 397 &&
	fails "status 13 is not that of signal 13" test_match_signal 13 13
'

test_done
