#!/bin/sh

test_description='an adopted library keeps its own behaviour'

. ./lib.sh

# library <<\EOF: the usual library, with these lines at its end.
library () {
	cat "$TEST_DIRECTORY/libraries/usual.sh" - >test-lib.sh
}

# adopted STATUS ARGUMENT...: as `run`, and the script is not passed through.
adopted () {
	run "$@" -v &&
	test_grep ": adopt " err
}

test_expect_success 'set up' '
	script a.sh <<-\EOF
	test_expect_success first "echo sa\id"
	test_expect_success second "true && test -f ../fixed"
	EOF
'

test_expect_success 'the arguments of test_failure_ after the title are shown' '
	use_library adopt &&
	script b.sh <<-\EOF &&
	test_failure_ compares "-expected line" "+actual line"
	EOF
	adopted 1 b.sh &&
	says 1 "not ok 1 - compares" "> -expected line" "> +actual line"
'

for shell in $SHELLS
do
	test_expect_success HAVE_$shell "$shell: the library's own test_skip can skip a test" '
		library <<-\EOF &&
		test_skip () {
			test_count=$((test_count + 1))
			case " $FROB_SKIP_TESTS " in *" $test_count "*) ;; *) return 1 ;; esac
			echo "ok $test_count # skip $1 (FROB_SKIP_TESTS)"
		}
		EOF
		test_env FROB_SKIP_TESTS=2 adopted 0 a.sh --shell=$shell &&
		verdicts <<-\EOF
		ok 1 - first
		ok 2 - second # SKIP FROB_SKIP_TESTS
		1..2
		EOF
	'
done

test_expect_success "a test run by the library's own function still names its failed command, and obeys --run and -i" '
	run 1 a.sh &&
	says 2 "command: \"test -f ../fixed\"" &&
	test_env FROB_SKIP_TESTS=2 run 0 a.sh --run=2 &&
	test_stdout_line_count = 2 grep SKIP out &&
	run 1 a.sh -i &&
	test_grep -x "1\.\.2" out
'

test_expect_success "the library's own test_skip sees the number of a test that has already been counted" '
	library <<-\EOF &&
	test_skip () { test "$test_count" = "$FROB_SKIP_TESTS" && echo "ok $test_count # skip $1"; }
	check () {
		test_count=$((test_count + 1))
		test_skip "$@" && return
		if test_run_ "$2"; then test_ok_ "$1"; else test_failure_ "$1"; fi
	}
	EOF
	script b.sh <<-\EOF &&
	check first true
	check second false
	EOF
	test_env FROB_SKIP_TESTS=1 adopted 1 b.sh &&
	verdicts <<-\EOF
	ok 1 - first # SKIP by the script'\''s library
	not ok 2 - second
	1..2
	EOF
'

test_expect_success 'a clean-up handler that calls test_run_ does not change the status of the body' '
	library <<-\EOF &&
	test_when_finished () { test_cleanup="$*; $test_cleanup"; }
	EOF
	script b.sh <<-\EOF &&
	test_expect_success fails "test_when_finished test_run_ true && false"
	test_expect_success passes "! test_run_ false"
	EOF
	adopted 1 b.sh &&
	says 1 "not ok 1 - fails" "command: \"false\"" &&
	test_grep -x "ok 2 - passes" out
'

test_expect_success "an old fork's test_expect_failure means that the body must fail" '
	library <<-\EOF &&
	test_run_ () { eval "$1" >&3 2>&4; eval_ret=$?; return 0; }
	test_expect_failure () {
		test_skip "$@" && return
		test_run_ "$2"
		if test "$?" = 0 && test "$eval_ret" != 0; then test_ok_ "$1"; else test_failure_ "$@"; fi
	}
	EOF
	script b.sh <<-\EOF &&
	test_expect_failure refuses false
	test_expect_failure accepts true
	test_expect_success fails false
	EOF
	adopted 1 b.sh &&
	verdicts <<-\EOF
	ok 1 - refuses
	not ok 2 - accepts
	not ok 3 - fails
	1..3
	EOF
'

test_expect_success 'extra work in each library function is still done, and no verdict is printed twice' '
	use_library fork &&
	run 1 a.sh &&
	test_must_be_empty err &&
	test_write_lines test_expect_success test_skip test_ok_ test_expect_success test_skip test_failure_ test_done >expect &&
	test_cmp expect own-work
'

test_expect_success 'a test_ok_ that reports a failure fails the test' '
	library <<-\EOF &&
	test_ok_ () { if test -e leak; then echo "not ok $test_count - $1"; else echo "ok $test_count - $1"; fi; }
	EOF
	script b.sh <<-\EOF &&
	test_expect_success clean true
	test_expect_success leaks ">leak"
	EOF
	adopted 1 b.sh &&
	says 2 "not ok 2 - leaks" "library failed this test" &&
	test_grep ! "status:" out
'

test_expect_success 'a body that the library runs twice gets the verdict of the second run' '
	library <<-\EOF &&
	test_expect_success () {
		tries=$#
		if test_run_ "$2" || test_run_ "$2"; then test_ok_ "$1"; else test_failure_ "$1"; fi
	}
	EOF
	script b.sh <<-\EOF &&
	test_expect_success flaky "echo >>tried && test \$(wc -l <tried) -eq 2"
	EOF
	adopted 0 b.sh
'

test_expect_success "the library's own test_done can run a last test" '
	library <<-\EOF &&
	test_done () {
		test_expect_success "leaves no core" "test ! -e core"
		echo "1..$test_count"
		EXIT_OK=t
		exit "$test_failure"
	}
	EOF
	adopted 0 b.sh --run=2 &&
	test_grep -x "ok 2 - leaves no core" out
'

test_expect_success 'a library that defines its functions under a condition is passed through' '
	library <<-\EOF &&
	if test -n "$FROB_ALL"; then test_skip () { echo "ok # skip $FROB_ALL"; }; fi
	EOF
	run 1 a.sh -v &&
	test_grep ": passthrough" err
'

for mode in builtin adopt
do
	test_expect_success "$mode: verbose, debug and immediate in the environment act as the options do" '
		use_library $mode &&
		test_env verbose=t run 1 a.sh &&
		test_grep -x said err &&
		test_env debug=t run 0 a.sh --run=1 &&
		test_path_is_dir "trash directory.a" &&
		sed "\$i\\
test_expect_success third true" a.sh >b.sh &&
		test_env immediate=t run 1 b.sh &&
		test_grep -x "1\.\.2" out
	'

	test_expect_success UNPRIVILEGED "$mode: with an output directory, the source tree may be read-only" '
		mkdir source-$mode out-$mode &&
		cp a.sh source-$mode &&
		(cd source-$mode && use_library $mode) &&
		chmod 555 source-$mode &&
		test_when_finished chmod 755 source-$mode &&
		test_env TEST_OUTPUT_DIRECTORY="$PWD/out-$mode" unprivileged run 1 source-$mode/a.sh --tee --write-junit-xml &&
		test_path_is_dir "out-$mode/trash directory.a" &&
		test_path_is_file out-$mode/test-results/a.out &&
		test_path_is_file out-$mode/out/TEST-a.xml
	'

	test_expect_success "$mode: an INTERACTIVE test uses the standard input and output of shtest" '
		script b.sh <<-\EOF &&
		test_set_prereq INTERACTIVE
		test_expect_success quiet "! read answer"
		test_expect_success INTERACTIVE asks "echo sure\? && read answer && test \$answer = yes"
		EOF
		echo yes | test_env TEST_INTERACTIVE=t run 0 b.sh &&
		test_grep -x "sure?" err
	'
done

test_expect_success UNPRIVILEGED 'with SHARNESS_TEST_OUTDIR, the source tree may be read-only' '
	chmod 555 source-builtin &&
	test_when_finished chmod 755 source-builtin &&
	test_env SHARNESS_TEST_OUTDIR="$PWD/outdir" unprivileged run 1 source-builtin/a.sh --tee --write-junit-xml &&
	test_path_is_file outdir/test-results/a.out &&
	test_path_is_file outdir/out/TEST-a.xml
'

test_done
