#!/bin/sh

test_description='the built-in library: test_terminal'

. ./lib-library.sh

test_expect_success TTY 'standard output and error are separate terminals that pass bytes unchanged' '
	write_script program <<-\EOF &&
	test -t 1 && test -t 2 && ! test -t 0 || exit 1
	cat
	printf "a\tb\r\n\000\377\n" >&2
	exit 42
	EOF
	say input | test_expect_code 42 test_terminal ./program >out 2>err &&
	holds out input &&
	printf "a\tb\r\n\000\377\n" | test_cmp_bin - err
'

test_expect_success TTY '--stdin types the input into a terminal, which is also /dev/tty' '
	write_script program <<-\EOF &&
	test -t 0 || exit 1
	printf "Name? " >/dev/tty
	read name && read colour </dev/tty
	echo "$name likes $colour"
	cat
	read more || exit 42
	EOF
	command printf "Ann\ngreen\nno newline" | test_expect_code 42 test_terminal --stdin ./program >out 2>err &&
	command printf "Ann likes green\nno newline" | test_cmp - out &&
	command printf "Name? " | test_cmp - err
'

test_expect_success TTY '--stdin ends although the program reads nothing' '
	yes | test_terminal --stdin true
'

test_expect_success TTY 'streams that go to one file keep their order' '
	test_terminal sh -c "echo 1; echo 2 >&2; echo 3; echo 4 >&2" >both 2>&1 &&
	holds both 1 2 3 4
'

test_expect_success TTY 'nothing is lost to a slow reader' '
	awk "BEGIN { while (n < 40000) print n++ }" >expect &&
	test_terminal cat expect | { sleep 1 && cat; } >out &&
	test_cmp expect out
'

test_expect_success TTY 'test_must_fail rejects a crash or a missing program under test_terminal' '
	fails "died by signal 15" test_must_fail test_terminal sh -c "kill \$\$" &&
	fails "command not found" test_must_fail test_terminal no-such-program
'

test_expect_success TTY 'a signal reaches the program' '
	test_expect_code 7 test_terminal sh -c "trap \"exit 7\" TERM; kill \$PPID; while :; do sleep 0.1; done"
'

test_expect_success TTY 'a program that writes for ever ends when its reader does' '
	{ test_must_fail ok=sigpipe test_terminal yes && : >ended; } | head -n 1 >out &&
	holds out y &&
	test_path_is_file ended
'

test_expect_success TTY 'a daemon that keeps the terminal open does not block the test' '
	test_terminal sh -c "sleep 600 & echo \$!" >pid &&
	kill "$(cat pid)"
'

test_done
