#!/bin/sh

test_description='the built-in library under each shell: awkward settings, misuse and -x'

. ./lib.sh

# Each line is a wrong call, a bar, and what the report must say of it.
cat >misuses <<\EOF
test_must_fail|usage: test_must_fail
test_must_fail ok=success|usage: test_must_fail
test_might_fail ""|usage: test_might_fail
test_expect_code false|usage: test_expect_code
test_expect_code x false|usage: test_expect_code
test_env A=1|usage: test_env
test_terminal|usage: test_terminal
q_to_tab file|takes no arguments
test_copy_bytes|usage: test_copy_bytes
test_file_size|usage: test_file_size
test_set_port|usage: test_set_port
test_match_signal 13|usage: test_match_signal
test_cmp file|usage: test_cmp
test_cmp - -|standard input with itself
test_cmp_bin file|usage: test_cmp_bin
test_cmp_sorted file|usage: test_cmp_sorted
test_grep ! file|usage: test_grep
test_grep x nowhere|is not a file
test_grep "[" file|grep ended with status 2
test_line_count 1 file|usage: test_line_count
test_line_count -is 1 file|usage: test_line_count
test_stdout_line_count = x true|usage: test_stdout_line_count
test_path_is_missing|usage: test_path_is_missing PATH [NOTE] (given: nothing)
test_path_is_file a b c|(given: 'a' 'b' 'c')
test_seq 1 x|usage: test_seq
write_script|usage: write_script
test_bool_env HOME false|neither true nor false
test_bool_env UNSET maybe|the default for UNSET
test_debug|usage: test_debug
test_when_finished|usage: test_when_finished
test_set_prereq|usage: test_set_prereq
test_lazy_prereq "A B" true|usage: test_lazy_prereq
test_grep ! -v file|put -e before a pattern
test_grep -exit file|put -e and a space
test_terminal -c|usage: test_terminal
test_grep ! -e file|leaves no pattern
test_grep ! -A 1 file|leaves no pattern
test_grep ! -- file|leaves no pattern
test_grep --help file|does not accept
test_grep --vers x file|does not accept
test_grep -iV x file|does not accept
test_grep ! x --exclude=file file|does not accept
test_grep ! -m0 x file|limit of 0
test_grep ! --max-count 0 x file|limit of 0
test_grep "" file|is empty and matches anything
test_grep -e x --regexp= file|is empty and matches anything
test_grep -F "x$LF" file|is empty and matches anything
test_grep -f blank file|is empty and matches anything
test_grep ! -f file file|has no patterns
test_grep ! -f - file|has no patterns
test_grep ! x - file|is read as a file
test_grep -q two words file|is read as a file
test_grep ! x .|is not a file
test_cmp --help file blank|files that differ would pass too
test_cmp file blank -v|files that differ would pass too
test_cmp -I "" file blank|files that differ would pass too
test_cmp file file blank|give two files
test_cmp "" file|the path is empty
test_cmp file .|is a directory
test_cmp - /dev/stdin|standard input with itself
test_cmp_bin . .|is a directory
test_cmp_sorted - -|standard input with itself
test_line_count -ge 0 file|every count of lines
test_line_count != 1 ""|the path is empty
test_stdout_line_count != -1 true|every count of lines
test_path_is_missing ""|the path is empty
test_path_is_dir ""|the path is empty
test_path_is_missing nowhere file|as a note
test_path_is_missing ! nowhere|as a note
test_must_be_empty file blank|as a note
test_path_is_file file no.where|as a note
test_expect_code 4294967296 true|usage: test_expect_code
test_match_signal -128 0|usage: test_match_signal
test_seq 99999999999999999999|usage: test_seq
write_script ""|the path is empty
test_set_prereq A B|once for each name
test_set_prereq A,B|once for each name
test_unset_prereq ""|usage: test_unset_prereq
test_declared_prereq ""|usage: test_declared_prereq
test_lazy_prereq A ""|usage: test_lazy_prereq
test_have_prereq "PIPE, PERL"|no prerequisite can be named
test_have_prereq !|no prerequisite can be named
test_have_prereq CIRCLE|CIRCLE depends on itself
test_have_prereq RETIRED|RETIRED is retired
EOF

test_expect_success 'set up' '
	script misuse.sh <<-\EOF &&
	: >file
	echo >blank
	test_lazy_prereq CIRCLE "test_have_prereq CIRCLE"
	test_lazy_prereq RETIRED "exit 125"
	while IFS="|" read -r call message
	do
		test_expect_success "misuse" "! $call"
	done <../misuses
	test_expect_failure "misuse is no known breakage" test_cmp
	test_expect_success "a clean-up fails" "test_when_finished \": >later\" && test_when_finished false"
	test_expect_success "the other steps ran" "test_path_is_file later"
	test_when_finished true
	EOF
	script traced.sh <<-\EOF
	for call in test_must_fail test_might_fail "test_expect_code 1" "test_env A=1" \
		"test_stdout_line_count = 0" "test_must_fail test_env A=1"
	do
		test_expect_success "$call" "
			{ $call sh -c \"echo only >&2; exit 1\" 2>err || :; } &&
			echo only | test_cmp - err
		"
	done
	EOF
'

for shell in $SHELLS
do
	test_expect_success HAVE_$shell "$shell: helpers work with set -eu, an odd IFS, path and functions" '
		test_env AWKWARD=t run 0 --shell=$shell --root="$PWD/it$SQ s \"*\" [$shell]" \
			"$TEST_DIRECTORY"/t30[0-3][05]-*.sh &&
		test_grep ! SKIP out
	'

	test_expect_success HAVE_$shell "$shell: misuse and failed clean-up are not ok, and say why" '
		run 1 --shell=$shell misuse.sh &&
		number=0 &&
		while IFS="|" read -r call message
		do
			number=$((number + 1)) &&
			says $number "not ok $number - misuse" "$message" || return 1
		done <misuses &&
		test_grep -x "not ok $((number + 1)) - misuse is no known breakage" out &&
		says $((number + 2)) "not ok" "clean-up failed with status 1: false" &&
		test_grep "^ok .* the other steps ran" out &&
		test_grep "test_when_finished was called outside a test" out
	'

	# yash sends the trace of every command to that command's own standard error.
	test $shell != yash || continue

	test_expect_success HAVE_$shell "$shell: -x puts no trace into the standard error of a command" '
		run 0 --shell=$shell -x traced.sh &&
		cat out err >both &&
		test_grep "+.* test_might_fail sh" both
	'
done

test_done
