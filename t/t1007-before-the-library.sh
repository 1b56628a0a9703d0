#!/bin/sh

test_description='what a script may do before it has its library'

. ./lib.sh

# opens_with LINE...: writes a.sh, whose one test notes where it runs.
opens_with () {
	rm -f where &&
	test_write_lines "top=\$PWD" "$@" "test_expect_success runs 'pwd >\"\$top/where\"'" test_done >a.sh
}

nothing_is_left () {
	find . -name "trash directory.a*" >left &&
	test_must_be_empty left
}

for shell in $SHELLS
do
	test_expect_success HAVE_$shell "$shell: the script may yet move its trash directory" '
		opens_with "TEST_OUTPUT_DIRECTORY=\$PWD/moved" ". ./test-lib.sh" &&
		run 0 a.sh --shell=$shell &&
		test_grep -F -x "$PWD/moved/trash directory.a" where &&
		nothing_is_left
	'
done

test_expect_success 'it may spell the name in a way of its own' '
	opens_with ". ././test-lib.sh" &&
	run 0 a.sh &&
	test_grep -F -x "$PWD/trash directory.a" where &&
	nothing_is_left
'

test_expect_success 'it may clear away old trash directories first' '
	opens_with "rm -rf trash*" ". ./test-lib.sh" &&
	run 0 a.sh
'

test_expect_success 'it may put a library in place of the stub, which is adopted' '
	test_when_finished "use_library builtin" &&
	cp "$TOP/harness/init/test-lib.sh" . &&
	opens_with "cp \"$TEST_DIRECTORY/libraries/usual.sh\" test-lib.sh" ". ./test-lib.sh" library_helper &&
	run 0 -v a.sh &&
	test_grep "a.sh: adopt" err &&
	nothing_is_left
'

test_expect_success HAVE_bash 'one that ends first leaves no trash directory, and points to none' '
	opens_with "PPID=0" ". ./test-lib.sh" &&
	run 1 a.sh --shell="bash --posix" &&
	says 1 "it ran no test" &&
	test_grep ! trash out &&
	nothing_is_left
'

test_expect_success HAVE_bash 'nor does it lose the one that an earlier failure left' '
	mkdir "trash directory.a" &&
	>"trash directory.a/evidence" &&
	run 1 a.sh --shell="bash --posix" &&
	test_path_is_file "trash directory.a/evidence"
'

test_done
