#!/bin/sh

test_description='a run removes only what it created, and no two scripts share a trash directory'

. ./lib.sh

# plant DIRECTORY...: puts a file of the user's in each.
plant () {
	for plant_directory
	do
		mkdir -p "$plant_directory" &&
		echo mine >"$plant_directory/precious" || return 1
	done
}

intact () {
	for intact_directory
	do
		test_grep -x mine "$intact_directory/precious" || return 1
	done
}

# fresh_suite MODE: goes into an empty directory with a failing script, a.sh, and a passing one, b.sh.
fresh_suite () {
	cd "$TRASH_DIRECTORY" &&
	mkdir -p "$test_count/${2-}" &&
	cd "$test_count/${2-}" &&
	use_library "$1" &&
	script a.sh <<-\EOF &&
	test_expect_success fails "echo \"$0\" >clue && false"
	EOF
	script b.sh <<-\EOF &&
	test_expect_success "starts empty" "test -z \"\$(ls -A)\" && >file"
	EOF
	cd "$TRASH_DIRECTORY/$test_count"
}

for mode in builtin adopt
do
	test_expect_success "$mode: --stress does not remove a directory just because its name contains .stress-" '
		fresh_suite $mode net.stress-10k &&
		plant logs.stress-1 &&
		run 1 --stress net.stress-10k/a.sh &&
		test_path_is_file net.stress-10k/a.sh &&
		test_path_is_file "net.stress-10k/trash directory.a.stress-failed/clue" &&
		run 1 --stress net.stress-10k/a.sh --root=logs.stress-1 &&
		run 1 --stress net.stress-10k/a.sh --root=logs.stress-1 &&
		says 1 "trash: \"logs.stress-1/trash directory.a.stress-failed\"" &&
		intact logs.stress-1
	'

	test_expect_success "$mode: --stress and --retry keep existing directories that have the names they would use" '
		fresh_suite $mode &&
		plant "trash directory.a.stress-failed" "trash directory.a.stress-0" "trash directory.a.retry-1" &&
		run 1 --stress-jobs=1 a.sh &&
		says 1 "trash: \"trash directory.a.stress-0.run-2" &&
		run 1 --retry=1 a.sh &&
		intact "trash directory.a.stress-failed" "trash directory.a.stress-0" "trash directory.a.retry-1"
	'

	test_expect_success "$mode: scripts of one name keep their trash directories apart, in one run or two" '
		fresh_suite $mode x &&
		fresh_suite $mode y &&
		mv y/b.sh y/a.sh &&
		run 1 -j1 --root=R x/a.sh y/a.sh &&
		test_grep "^ok 2" out &&
		test_path_is_file "R/trash directory.a/clue" &&
		run 0 --root=R y/a.sh &&
		test_stdout_line_count = 1 ls R &&
		test_path_is_file "R/trash directory.a/clue"
	'

	test_expect_success "$mode: a directory that a test moves to the trash directory's path is not removed" '
		fresh_suite $mode &&
		plant old &&
		script c.sh <<-\EOF &&
		test_expect_success swaps "cd .. && rmdir \"\$TRASH_DIRECTORY\" && mv old \"\$TRASH_DIRECTORY\""
		EOF
		run 0 c.sh &&
		intact "trash directory.c"
	'

	test_expect_success "$mode: an existing directory with the usual trash name is left unchanged" '
		fresh_suite $mode &&
		plant "trash directory.a" "trash directory.b" &&
		run 0 b.sh &&
		run 1 a.sh &&
		run 1 --retry=1 a.sh &&
		says 1 "trash: \"trash directory.a.run-2\"" &&
		test_path_is_file "trash directory.a.run-2/clue" &&
		intact "trash directory.a" "trash directory.b" &&
		test_stdout_line_count = 1 ls -A "trash directory.a" &&
		test_stdout_line_count = 4 ls -d trash*
	'

	test_expect_success UNPRIVILEGED "$mode: unreadable files left by a failed run do not stop the next run" '
		fresh_suite $mode &&
		script c.sh <<-\EOF &&
		test_expect_success locks "mkdir d && >d/f && chmod 0 d && chmod 500 . && test -f ../fixed"
		EOF
		unprivileged run 1 c.sh &&
		>fixed &&
		unprivileged run 0 c.sh &&
		ls >listing &&
		test_grep ! "trash directory" listing
	'
done

test_expect_success 'an existing directory that a library only changes into is not removed' '
	fresh_suite adopt &&
	plant work "trash directory.c" &&
	sed "s/^rm -rf .* && cd/cd/" test-lib.sh >lazy &&
	script c.sh <<-\EOF &&
	test_expect_success passes ">new"
	EOF
	sed "s,^TRASH_DIRECTORY=.*,TRASH_DIRECTORY=\$PWD/work," lazy >test-lib.sh &&
	run 0 c.sh &&
	sed "/^TRASH_DIRECTORY=/d" lazy >test-lib.sh &&
	test_env TRASH_DIRECTORY="$PWD/work" run 0 c.sh &&
	cp lazy test-lib.sh &&
	run 0 c.sh &&
	intact work "trash directory.c" &&
	test_path_is_missing work/.shtest-kept
'

test_expect_success 'a directory that a library creates is removed, whatever its name' '
	fresh_suite adopt &&
	sed "s,^TRASH_DIRECTORY=.*,TRASH_DIRECTORY=\$PWD/scratch," "$TEST_DIRECTORY/libraries/usual.sh" >test-lib.sh &&
	run 0 b.sh &&
	test_path_is_missing scratch
'

test_lazy_prereq MOUNT 'mkdir a b && unshare -rm mount --bind a b'

test_expect_success MOUNT 'a file system that is still mounted in the trash directory is not entered' '
	fresh_suite builtin &&
	plant data &&
	script c.sh <<-\EOF &&
	test_expect_success mounts "mkdir m && mount --bind ../data m"
	EOF
	unshare -rm node "$SHTEST" c.sh >out &&
	test_grep "a file system is mounted in it" out &&
	intact data
'

test_done
