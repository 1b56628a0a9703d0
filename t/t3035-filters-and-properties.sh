#!/bin/sh

test_description='the built-in library: filters, file properties, editors and ports'

. ./lib-library.sh

# converts FILTER INPUT OUTPUT: both are printf formats.
converts () {
	command printf "$2" >input &&
	command printf "$3" >expect &&
	"$1" <input >actual &&
	test_cmp_bin expect actual
}

test_expect_success 'the filters convert invisible characters' '
	converts q_to_tab "aQbQ\n" "a\tb\t\n" &&
	converts q_to_cr "aQ" "a\r" &&
	converts q_to_nul "aQb" "a\000b" &&
	converts qz_to_tab_space "QaZ\n" "\ta \n" &&
	converts lf_to_nul "a\nb\n" "a\000b\000" &&
	converts nul_to_q "a\000b" "aQb" &&
	converts test_uri_escape "a b c\n" "a%%20b%%20c\n"
'

test_expect_success 'append_cr and remove_cr change only the ends of lines' '
	converts append_cr "Q\n\n" "Q\r\n\r\n" &&
	converts remove_cr "a\rQ\r\nQ\n" "a\rQ\nQ\n"
'

test_expect_success 'test_decode_color names colours, and keeps other escape sequences' '
	converts test_decode_color "a\033[1;31mb\033[m \033[01;44;95mc\033[0m\033[K\n\n" \
		"a<BOLD;RED>b<RESET> <BOLD;BBLUE;95>c<RESET>\033[K\n\n"
'

test_expect_success 'test_copy_bytes leaves the rest of a pipe unread' '
	say abcdef | { test_copy_bytes 0 >none && test_copy_bytes 2 >/dev/null && cat >rest; } &&
	test_must_be_empty none &&
	holds rest cdef
'

test_expect_success 'test_file_size prints the size, and fails for a missing file' '
	say abc >"$odd_name" &&
	test_file_size "$odd_name" >out &&
	holds out 4 &&
	fails "is missing" test_file_size nowhere
'

test_expect_success SYMLINKS 'test_readlink prints each target' '
	ln -s "a b" ./-link &&
	test_readlink -link ./-link >out &&
	holds out "a b" "a b" &&
	fails "should be a symbolic link" test_readlink out
'

test_expect_success POSIXPERM 'test_modebits prints the mode without the setgid bit' '
	mkdir shared &&
	chmod 2750 shared &&
	: >private &&
	chmod 600 private &&
	{ test_modebits shared && test_modebits private; } >out &&
	holds out drwxr-x--- -rw-------
'

test_expect_success 'test_set_editor works for a path that needs quotes' '
	say "echo edited >\"\$1\"" | write_script "$odd_name" &&
	test_set_editor "$PWD/$odd_name" &&
	sh -c "$EDITOR file" &&
	holds file edited
'

test_expect_success 'test_set_port chooses a port, or keeps the one that is set' '
	test_set_port CHOSEN &&
	[ "$CHOSEN" -gt 1023 ] &&
	GIVEN=8080 &&
	test_set_port GIVEN &&
	[ "$GIVEN" = 8080 ]
'

test_done
