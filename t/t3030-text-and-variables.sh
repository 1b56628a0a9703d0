#!/bin/sh

test_description='the built-in library: text, variables and clean-up'

. ./lib-library.sh

test_expect_success 'test_write_lines writes each argument as it is' '
	test_write_lines "$odd_name" "" -n %s >out &&
	holds out "$odd_name" "" -n %s
'

test_expect_success 'say and say_color join their words with spaces' '
	{ say -n "a\\tb" c && say_color error d e; } >out &&
	holds out "-n a\\tb c" "d e"
'

test_expect_success 'test_seq counts from 1, from a start, or not at all' '
	{ test_seq 2 && test_seq -1 0 && test_seq 08 010 && test_seq 5 4 && test_seq 0; } >out &&
	holds out 1 2 -1 0 8 9 10
'

test_expect_success 'test_seq -f formats each number' '
	test_seq -f "-n %02d" 9 10 >out &&
	holds out "-n 09" "-n 10"
'

test_expect_success 'write_script makes a program for SHELL_PATH, or for another interpreter' '
	say "echo \"got \$1\"" | write_script "$odd_name" &&
	"./$odd_name" this >out &&
	holds out "got this" &&
	say text | write_script other /bin/cat &&
	./other >out &&
	holds out "#!/bin/cat" text
'

test_expect_success 'sane_unset succeeds whether or not a variable is set' '
	one=1 &&
	sane_unset one never_set &&
	[ "${one-unset}" = unset ]
'

test_expect_success 'test_bool_env reads every spelling, and the default when unset' '
	for FLAG in true YES On 1 -2
	do
		test_bool_env FLAG false || return 1
	done &&
	for FLAG in false No OFF 0 ""
	do
		! test_bool_env FLAG true || return 1
	done &&
	unset FLAG &&
	test_bool_env FLAG true &&
	! test_bool_env FLAG false
'

test_expect_success 'test_debug runs its code only under --debug' '
	(debug= && test_debug "say quiet" && debug=t && test_debug "say loud") >out &&
	holds out loud
'

test_expect_success 'helpers leave the variables of the script alone' '
	i=mine status=mine exit_code=mine &&
	test_seq 2 >out &&
	test_expect_code 3 test_env A=1 exits 3 &&
	test_stdout_line_count = 2 test_grep . out &&
	[ "$i $status $exit_code" = "mine mine mine" ]
'

test_expect_success 'digits in IFS change nothing' '
	(
		IFS=0123456789 &&
		test_seq 2 >out &&
		test_line_count = 2 out &&
		test_expect_code 13 test_env A=1 exits 13 &&
		test_lazy_prereq DIGITS "exit 1" &&
		test_have_prereq !DIGITS
	)
'

test_expect_success 'clean-up waits for the end of the test' '
	test_when_finished "say first >>order" &&
	test_when_finished say second ">>order" "# a comment" &&
	test_when_finished "say third >>order; return 0" &&
	[ ! -e order ]
'

test_expect_success 'clean-up handlers ran newest first, despite a comment and a return in them' '
	holds order third second first
'

test_expect_success 'tests run in HOME, which is the trash directory, with no input' '
	[ "$(pwd -P)" = "$(cd -P "$HOME" && pwd)" ] &&
	[ "$HOME" = "$TRASH_DIRECTORY" ] &&
	[ "$HOME" = "$SHARNESS_TRASH_DIRECTORY" ] &&
	! read -r line
'

test_done
