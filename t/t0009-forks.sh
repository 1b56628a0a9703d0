#!/bin/sh

test_description='unusual adopted libraries, and suites that modify their library'

. ./lib.sh

# fork SED_SCRIPT: the usual library, edited, and with the lines on standard input at its end.
fork () {
	sed "$1" "$TEST_DIRECTORY/libraries/usual.sh" >test-lib.sh &&
	cat >>test-lib.sh
}

# extension: a file that the library sources as it loads.
extension () {
	cat >extension.sh &&
	echo ". \"\$TEST_DIRECTORY/extension.sh\"" | fork ""
}

test_expect_success 'set up' '
	script a.sh <<-\EOF &&
	test_expect_success passes "true && true"
	test_expect_success "dumps core" "true && >core"
	EOF
	cat >second-fails <<-\EOF
	ok 1 - passes
	not ok 2 - dumps core
	1..2
	EOF
'

for function in test_run_ test_eval_
do
	test_expect_success "a script's own $function has its say" '
		use_library adopt &&
		sed "2a\\
$function () { eval \"\$1\" && test ! -e core; }" a.sh >b.sh &&
		run 1 b.sh &&
		verdicts <second-fails
	'
done

test_expect_success "a fork's test_run_ that returns the status only in eval_ret is still used" '
	fork "/^test_run_ ()/s/{.*/{ eval \"\$1\" \&\& test ! -e core; eval_ret=\$?; }/" </dev/null &&
	run 1 a.sh &&
	verdicts <second-fails &&
	says 2 "command: \">core\""
'

test_expect_success "an extension's test_expect_success is still used, and its bodies get the exit-117 check" '
	extension <<-\EOF &&
	test_expect_success () {
		test_skip "$@" && return
		if test_run_ "$2" && test ! -e core; then test_ok_ "$1"; else test_failure_ "$1"; fi
	}
	EOF
	run 1 a.sh &&
	verdicts <second-fails &&
	script b.sh <<-\EOF &&
	body="false; true"
	test_expect_success broken "$body"
	test_expect_success next true
	EOF
	run 1 b.sh &&
	says 1 "rule: exit-117" &&
	test_grep -x "ok 2 - next" out
'

test_expect_success "an extension's test_done is still used" '
	extension <<-\EOF &&
	test_done () { echo "1..$test_count"; test ! -e core; exit; }
	EOF
	run 1 a.sh &&
	says 3 "exited with status 1 after test_done" &&
	run 0 a.sh --run=1
'

test_expect_success 'a test that fails while the library loads is not lost' '
	extension <<-\EOF &&
	test_expect_success early false
	EOF
	run 1 a.sh &&
	test_grep -x "not ok 1 - early" out
'

test_expect_success 'a library whose test_done removes its EXIT trap can be adopted' '
	fork "s/^	EXIT_OK=t/	trap - EXIT/; /^EXIT_OK=/d" </dev/null &&
	run 0 a.sh &&
	test_must_be_empty err
'

test_expect_success 'a library cannot turn lint off, but a script can' '
	echo GIT_TEST_CHAIN_LINT=0 | fork "" &&
	script b.sh <<-\EOF &&
	test_expect_success flawed "false; true"
	EOF
	run 1 b.sh &&
	says 1 "rule: broken-chain" &&
	sed "1a\\
GIT_TEST_CHAIN_LINT=0" b.sh >c.sh &&
	run 0 c.sh
'

test_expect_success 'only the directory that the library entered is removed' '
	fork "s/TRASH_DIRECTORY/SHARNESS_&/g" </dev/null &&
	mkdir precious &&
	test_env TRASH_DIRECTORY="$PWD/precious" run 0 a.sh &&
	test_path_is_dir precious &&
	test_path_is_missing "trash directory.a"
'

test_expect_success 'a script that starts itself again after loading its library is passed through' '
	use_library adopt &&
	sed "2a\\
test -n \"\$AGAIN\" || { cd .. && exec env AGAIN=1 sh \"\$0\"; }" a.sh >b.sh &&
	run 0 b.sh &&
	test_grep -x "ok 2 - dumps core" out &&
	test_must_be_empty err
'

test_expect_success 'a script that bypasses the alias when it sources its library is passed through' '
	sed "2s/.*/eval \"command \"\"&\"/" a.sh >b.sh &&
	run 0 b.sh &&
	test_grep -x "ok 2 - dumps core" out
'

test_done
