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
	test_expect_success HAVE_$shell "$shell: a script can set its output directory before it loads its library" '
		opens_with "TEST_OUTPUT_DIRECTORY=\$PWD/moved" ". ./test-lib.sh" &&
		run 0 a.sh --shell=$shell &&
		test_grep -F -x "$PWD/moved/trash directory.a" where &&
		nothing_is_left
	'
done

test_expect_success 'a script can source its library by an unusual path' '
	opens_with ". ././test-lib.sh" &&
	run 0 a.sh &&
	test_grep -F -x "$PWD/trash directory.a" where &&
	nothing_is_left
'

test_expect_success 'a script can delete old trash directories before it loads its library' '
	opens_with "rm -rf trash*" ". ./test-lib.sh" &&
	run 0 a.sh
'

test_expect_success 'a script can replace the stub with a library, which is then adopted' '
	test_when_finished "use_library builtin" &&
	cp "$TOP/harness/init/test-lib.sh" . &&
	opens_with "cp \"$TEST_DIRECTORY/libraries/usual.sh\" test-lib.sh" ". ./test-lib.sh" library_helper &&
	run 0 -v a.sh &&
	test_grep "a.sh: adopt" err &&
	nothing_is_left
'

test_expect_success HAVE_bash 'a script that exits before loading its library neither leaves nor reports a trash directory' '
	opens_with "PPID=0" ". ./test-lib.sh" &&
	run 1 a.sh --shell="bash --posix" &&
	says 1 "it ran no test" &&
	test_grep ! trash out &&
	nothing_is_left
'

test_expect_success HAVE_bash 'a script that exits before loading its library keeps an earlier trash directory' '
	mkdir "trash directory.a" &&
	>"trash directory.a/evidence" &&
	run 1 a.sh --shell="bash --posix" &&
	test_path_is_file "trash directory.a/evidence"
'

test_done
