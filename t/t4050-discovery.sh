#!/bin/sh

test_description='which scripts no path, and the globs of shtest.yaml, stand for'

. ./lib.sh

passing () {
	mkdir -p "${1%/*}" &&
	echo "test_expect_success passes true" | script "$1"
}

test_expect_success 'no path means the first of t/, tests/ and test/ that holds scripts' '
	passing test/t3.sh &&
	mkdir tests &&
	run 0 --list &&
	test_grep test/t3.sh out &&
	passing tests/t2.sh &&
	run 0 --list &&
	test_grep tests/t2.sh out &&
	test_grep ! t3.sh out
'

test_expect_success 'lint searches the same folders, and init makes no t/ that would hide the suite' '
	echo "test_expect_success flawed \"false; true\"" | script tests/t4.sh &&
	run 1 lint &&
	test_grep tests/t4.sh out &&
	run 0 init &&
	test_path_is_file tests/t0001-first.sh &&
	test_path_is_missing t
'

test_expect_success 'the names of folders are never read as globs' '
	top="$PWD/a\\b [c] {d,e} (f) !*?" &&
	passing "$top/suite/checks/sub\\dir/one.test" &&
	passing "$top/shared/two.test" &&
	ln -s ../../shared "$top/suite/checks/linked" &&
	echo "tests: [\"checks/**/*.test\"]" >"$top/suite/shtest.yaml" &&
	cd "$top/suite" &&
	run 0 &&
	verdicts <<-\EOF
	ok 1 - checks/linked/two.test: passes
	ok 2 - checks/sub\\dir/one.test: passes
	1..2
	EOF
'

test_done
