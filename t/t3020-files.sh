#!/bin/sh

test_description='the built-in library: helpers that look at files'

. ./lib-library.sh

test_expect_success 'set up' '
	test_write_lines one two three >"./$odd_name" &&
	test_write_lines one two three >file &&
	test_write_lines three one two >shuffled &&
	: >empty &&
	: >program && chmod +x program &&
	mkdir dir &&
	ln -s file to-file && ln -s dir to-dir && ln -s nowhere dangling
'

while IFS=' ' read -r helper good bad reason
do
	test_expect_success "$helper accepts $good and refuses $bad" '
		"$helper" "$good" &&
		fails "$helper: $SQ$bad$SQ should $reason" "$helper" "$bad" &&
		fails "(a note)" "$helper" "$bad" "a note"
	'
done <<\EOF
test_path_exists               dir       dangling  exist, but is a dangling symbolic link
test_path_is_missing           nowhere   file      be missing, but is a file
test_path_is_file              to-file   dir       be a file, but is a directory
test_path_is_file_not_symlink  file      to-file   itself be a file, but is a symbolic link
test_path_is_dir               to-dir    nowhere   be a directory, but is missing
test_path_is_dir_not_symlink   dir       to-dir    itself be a directory, but is a symbolic link
test_path_is_symlink           dangling  file      be a symbolic link, but is a file
test_path_is_executable        program   file      be executable
test_path_is_executable        program   dir       be executable, but is a directory
test_file_not_empty            file      empty     be a non-empty file, but is an empty file
test_must_be_empty             empty     file      be empty
test_must_be_empty             empty     nowhere   be an empty file, but is missing
test_dir_is_empty              to-dir    empty     be an empty directory
EOF

test_expect_success 'test_dir_is_empty sees every kind of entry, even under set -f' '
	mkdir "./$odd_name.d" &&
	test_dir_is_empty "$odd_name.d" &&
	for name in plain .hidden ..dots "*"
	do
		ln -s nowhere "./$odd_name.d/$name" &&
		(set -f && fails "should be empty" test_dir_is_empty "$odd_name.d") &&
		grep -F -x "$name" said &&
		rm "./$odd_name.d/$name" || return 1
	done
'

test_expect_success 'helpers accept file names with special characters' '
	test_path_is_file "$odd_name" &&
	test_cmp "$odd_name" file &&
	test_cmp_bin file "$odd_name" &&
	test_cmp_sorted "$odd_name" shuffled &&
	test_grep two "$odd_name" &&
	test_line_count = 3 "$odd_name" &&
	fails three test_must_be_empty "$odd_name" &&
	! test_path_exists "!" &&
	! test_path_is_file "fil*"
'

test_expect_success 'test_cmp shows a unified diff' '
	! test_cmp file shuffled >out &&
	grep -x +three out &&
	! test_cmp file nowhere
'

test_expect_success 'test_cmp reads standard input for -, and passes options on' '
	test_cmp - file <"./$odd_name" &&
	test_write_lines ONE TWO THREE >capitals &&
	test_cmp -i file capitals &&
	test_cmp file capitals -i &&
	test_cmp -U 1 -i - "$odd_name" <capitals &&
	! test_cmp -w file capitals &&
	fails "but is missing" test_cmp -N nowhere nor-here
'

test_expect_success 'test_cmp compares directories recursively' '
	mkdir -p left/sub right/sub &&
	test_cmp left right &&
	: >left/sub/file &&
	! test_cmp left right
'

test_expect_success 'a directory that cannot be searched does not count as empty' '
	mkdir locked && : >locked/file && chmod 600 locked &&
	test_when_finished "chmod 700 locked" &&
	! test_path_is_missing locked/file &&
	! test_dir_is_empty locked
'

test_expect_success 'TEST_CMP and GIT_TEST_CMP name another program' '
	(TEST_CMP="say by sharness" && test_cmp a "b  c") >out &&
	(GIT_TEST_CMP="say by git" && test_cmp a "b  c") >>out &&
	holds out "by sharness a b  c" "by git a b  c"
'

test_expect_success 'test_cmp_bin compares past a NUL' '
	command printf "a\\000b" >first &&
	command printf "a\\000c" >second &&
	cp first copy &&
	test_cmp_bin first copy &&
	! test_cmp_bin first second
'

test_expect_success 'test_cmp_sorted ignores order, but not repeats or a missing file' '
	test_cmp_sorted file shuffled &&
	test_write_lines one one two three >repeats &&
	fails "contain different lines" test_cmp_sorted file repeats &&
	fails "cannot sort" test_cmp_sorted nowhere nowhere
'

test_expect_success 'test_grep takes options and !, and shows the file' '
	test_grep -i -e ^TWO file >out &&
	holds out two &&
	test_grep ! four file &&
	fails "should match ${SQ}-x tw$SQ" test_grep -x tw file &&
	grep -x three said &&
	fails "should not match" test_grep ! two file &&
	fails "it is empty" test_grep two empty
'

test_expect_success 'test_grep takes a pattern in every way that grep does' '
	test_write_lines "x -v" "" >log &&
	test_write_lines four two >patterns &&
	test_grep -e -v log &&
	test_grep -- -v log &&
	test_grep ! -e --help log &&
	test_grep -x "" log &&
	test_grep ! -v "^[ot]" file &&
	test_grep -qFf patterns file &&
	cat patterns | test_grep -f - file &&
	test_grep -A1 -m 1 --regexp=two --color=never file &&
	test_grep two log file
'

test_expect_success 'test_line_count compares numbers' '
	test_line_count = "   3" file &&
	test_line_count -eq 0 empty &&
	test_line_count != 2 file &&
	test_line_count -ge 03 file &&
	test_line_count "<" 10 file &&
	fails "has 3 line(s), expected -gt 3" test_line_count -gt 3 file &&
	fails "but is missing" test_line_count != 3 nowhere
'

test_expect_success 'test_stdout_line_count requires the count and a command that succeeds' '
	test_stdout_line_count = 3 cat file &&
	test_stdout_line_count = 0 test_stdout_line_count = 3 cat file &&
	fails "has 3 line(s), expected = 2" test_stdout_line_count = 2 cat file &&
	fails "failed with status 7" test_stdout_line_count = 0 exits 7
'

test_expect_success 'scratch files are created outside the trash directory, and removed' '
	test_stdout_line_count = "$(find . | wc -l)" find . &&
	! ls -d "$TRASH_DIRECTORY".??????
'

test_done
