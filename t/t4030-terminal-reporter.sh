#!/bin/sh

test_description='the terminal reporter, on a pseudo-terminal'

. ./lib.sh

ESC=$(printf '\033')

# on_terminal STATUS ARGUMENT...: like run, with what the terminal was sent in ./out.
on_terminal () {
	on_terminal_status=$1 &&
	shift &&
	test_expect_code "$on_terminal_status" test_terminal node "$SHTEST" "$@" >out
}

test_expect_success TTY 'set up' '
	TERM=xterm LC_ALL=C.UTF-8 &&
	export TERM LC_ALL &&
	mkdir t &&
	script t/t1.sh <<-\EOF &&
	test_expect_success "takes a while" "sleep 0.3"
	EOF
	script t/t2.sh <<-\EOF
	test_expect_success "clears the screen" "printf \"\\033[2J\" && false"
	test_expect_success "is flawed" "
		true
		true
	"
	EOF
'

test_expect_success TTY 'the terminal reporter is the default, with colour, progress, failures in full and a summary' '
	on_terminal 1 &&
	test_grep ! "TAP version" out &&
	test_grep -F "$ESC[32m" out &&
	test_grep "❯.* t/t1.sh" out &&
	test_grep "──.*/2" out &&
	test_grep -F "\\x1b[2J" out &&
	test_grep ! -F "$ESC[2J" out &&
	test_grep "t/t2.sh:5:.*error" out &&
	test_grep "Slowest.*takes a while" out &&
	test_grep "Rerun.*shtest t/t2.sh" out
'

test_expect_success TTY 'NO_COLOR keeps the progress but not the colour' '
	test_env NO_COLOR=1 on_terminal 1 &&
	test_grep "❯ t/t1.sh" out &&
	test_grep ! "$ESC\[[0-9;]*m" out
'

test_expect_success TTY 'TERM=dumb gets plain ASCII lines' '
	test_env TERM=dumb on_terminal 1 &&
	test_grep "Tests  2 failed | 1 passed (3)" out &&
	tr -d "\t\r\n -~" <out >strange &&
	test_must_be_empty strange
'

test_expect_success TTY '--reporter overrides the default' '
	on_terminal 0 --reporter=tap t/t1.sh &&
	test_grep "^ok 1 - takes a while" out &&
	run 0 --reporter=terminal t/t1.sh &&
	test_grep "Tests  1 passed (1)" out &&
	test_grep ! "$ESC" out
'

test_done
