#!/bin/sh

test_description='a script behaves under shtest as it does without it'

. ./lib.sh

test_expect_success HAVE_bash 'set up bash under the name sh' '
	mkdir bin &&
	ln -s "$(command -v bash)" bin/sh
'

for mode in builtin adopt
do
	use_library $mode

	for shell in bash bin/sh
	do
		test_expect_success HAVE_bash "$mode, $shell: a script is executed, not sourced" '
			script a.sh <<-\EOF &&
			helper () { test "$1" = wanted; }
			outermost () { echo "${FUNCNAME[1]}"; }
			(return 0 2>/dev/null) || test_expect_success return true
			test "${BASH_SOURCE[*]}" != "$0" || test_expect_success BASH_SOURCE true
			test "$(outermost)" != main || test_expect_success FUNCNAME true
			test_expect_success line "test $LINENO = 8"
			test_expect_success fails "helper other"
			EOF
			run 1 a.sh --shell=$shell &&
			verdicts <<-\EOF
			ok 1 - return
			ok 2 - BASH_SOURCE
			ok 3 - FUNCNAME
			ok 4 - line
			not ok 5 - fails
			1..5
			EOF
		'
	done

	test_expect_success HAVE_zsh "$mode, zsh: a script is executed, not sourced" '
		script a.sh <<-\EOF &&
		case $ZSH_EVAL_CONTEXT in toplevel) test_expect_success context true ;; esac
		EOF
		run 0 a.sh --shell=zsh
	'

	test_expect_success HAVE_bash "$mode: bash does not catch the signals that a new job could lose" '
		script a.sh <<-\EOF &&
		for round in 1 2 3 4 5 6 7 8 9 10
		do
			test_expect_success "kills $round" "{ sleep 5 & } && kill \$! && ! wait \$!"
		done
		test_expect_success "does not catch SIGTERM" "
			test ! -r /proc/$$/status ||
			test \$((0x\$(sed -n \"s/^SigCgt:.//p\" /proc/$$/status) >> 14 & 1)) = 0
		"
		EOF
		run 0 a.sh --shell=bash
	'

	test_expect_success "$mode: a test may empty the directory in TMPDIR, TMP or TEMP" '
		script a.sh <<-\EOF &&
		test_expect_success empties "rm -rf ../scratch && mkdir ../scratch"
		test_expect_success "goes on" true
		EOF
		mkdir -p scratch &&
		test_env TMPDIR="$PWD/scratch" TMP="$PWD/scratch" TEMP="$PWD/scratch" run 0 a.sh
	'

	for shell in $SHELLS
	do
		test_expect_success HAVE_$shell "$mode, $shell: test_atexit handlers survive the script's own EXIT trap" '
			script a.sh <<-\EOF &&
			test_atexit "echo handler >>../order"
			trap "echo trap \$? >>../order" EXIT
			(test_expect_success "is in a subshell" true)
			test_expect_success "has not cleaned up yet" "test ! -e ../order"
			exit 3
			EOF
			rm -f order &&
			run 1 a.sh --shell=$shell &&
			test_grep "^ok 2" out &&
			test_write_lines handler "trap 3" >expect &&
			test_cmp expect order
		'
	done
done

test_expect_success HAVE_bash 'bash executes a script that sources nothing and has no #! line' '
	cat >bare.sh <<-\EOF &&
	main () { test_expect_success "is run" false; }
	(return 0 2>/dev/null) || main
	test_done
	EOF
	run 1 bare.sh --shell=bash &&
	test_grep -x "not ok 1 - is run" out
'

test_expect_success 'set up a library that sources its test functions before it makes the trash directory' '
	usual=$TEST_DIRECTORY/libraries/usual.sh &&
	sed -n "/^test_expect_success/,\$p" "$usual" >functions.sh &&
	{ echo ". ./functions.sh" && sed "/^test_expect_success/,\$d" "$usual"; } >test-lib.sh &&
	script split.sh <<-\EOF
	test_expect_success "is in its trash directory" "test \"\$PWD\" = \"\$TRASH_DIRECTORY\""
	EOF
'

test_expect_success 'a library in two files is adopted as a whole' '
	run 0 -v split.sh &&
	test_grep "split.sh: adopt (.*/test-lib.sh)" err &&
	test_grep ! FATAL err &&
	test_path_is_missing "trash directory.split"
'

test_expect_success '--lib=builtin replaces both files' '
	rm library-exit &&
	run 0 --lib=builtin split.sh &&
	test_path_is_missing library-exit
'

test_expect_success 'a library whose two files are sourced one after the other is adopted' '
	sed 1d test-lib.sh >core.sh &&
	test_write_lines ". ./core.sh" ". ../functions.sh" >test-lib.sh &&
	run 0 -v split.sh &&
	test_grep "split.sh: adopt" err &&
	test_path_is_missing "trash directory.split"
'

test_expect_success 'a library whose test functions are sourced before its main file is adopted, or replaced' '
	test_write_lines ". ./functions.sh" ". ./core.sh" >test-lib.sh &&
	run 0 split.sh &&
	test_grep ! FATAL err &&
	test_path_is_missing "trash directory.split" &&
	rm library-exit &&
	run 0 --lib=builtin split.sh &&
	test_path_is_missing library-exit
'

test_expect_success HAVE_busybox "an option that busybox's diff rejects is a misuse of test_cmp, even after !" '
	use_library builtin &&
	mkdir -p busybox-bin &&
	ln -s "$(command -v busybox)" busybox-bin/diff &&
	script a.sh <<-\EOF &&
	test_expect_success rejected "echo a >a && cp a b && ! test_cmp --strip-trailing-cr a b"
	test_expect_success accepted "test_cmp -w a b"
	EOF
	test_env PATH="$PWD/busybox-bin:$PATH" run 1 a.sh &&
	says 1 "diff does not take" &&
	test_grep "^ok 2" out
'

test_lazy_prereq NO_INOTIFY 'unshare -r sh -c "echo 0 >/proc/sys/user/max_inotify_watches"'

test_expect_success NO_INOTIFY '--watch polls when no inotify watch is available' '
	mkdir watched &&
	echo "test_expect_success first false" | script watched/t1.sh &&
	{
		unshare -r sh -c "echo 0 >/proc/sys/user/max_inotify_watches && exec node \"\$SHTEST\" --watch watched" >out 2>err &
	} &&
	watcher=$! &&
	test_when_finished "kill $watcher 2>/dev/null || true" &&
	eventually grep -q "watching for changes" err &&
	echo "test_expect_success second false" | script watched/t1.sh &&
	eventually grep -q "^not ok 1 - second" out &&
	test_grep "polling for changes" err &&
	kill $watcher &&
	test_expect_code 143 wait $watcher
'

test_expect_success HAVE_mksh 'mksh: a trace that a test captures shows only its own commands' '
	script a.sh <<-\EOF &&
	greet () { true && echo "$1"; }
	test_expect_success trace "(set -x && true && greet a) 2>trace && grep greet trace && ! grep -e shtest -e null trace"
	EOF
	run 0 a.sh --shell=mksh
'

test_done
