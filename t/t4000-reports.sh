#!/bin/sh

test_description='TAP, JUnit and GitHub reports of real runs'

. ./lib.sh

test_expect_success 'set up' '
	mkdir t &&
	script t/t1-slow.sh <<-\EOF &&
	test_expect_success "same" "sleep 0.3"
	test_expect_success "same" "
		printf \"\\033[31m<red> 100%%\\n\" &&
		false
	"
	EOF
	script t/t2-quick.sh <<-\EOF &&
	test_expect_failure "later # SKIP" "false"
	test_lazy_prereq NOPE false; test_expect_success NOPE "needs more" "true"
	EOF
	script t/t3-skipped.sh <<-\EOF
	skip_all="no frobnicator"
	EOF
'

test_expect_success 'a parallel run prints the TAP of a serial one' '
	run 1 --jobs=1 &&
	mv out serial &&
	run 1 --jobs=3 &&
	test_cmp serial out &&
	verdicts <<-\EOF &&
	ok 1 - t/t1-slow.sh: same
	not ok 2 - t/t1-slow.sh: same
	not ok 3 - t/t2-quick.sh: later \＃ SKIP # TODO known breakage
	ok 4 - t/t2-quick.sh: needs more # SKIP missing NOPE
	1..4
	EOF
	test_grep "^# skipped: t/t3-skipped.sh: no frobnicator$" out
'

test_expect_success 'JUnit and annotations are written in addition to the TAP, and change nothing in it' '
	test_env GITHUB_WORKSPACE="$PWD/.." run 1 --junit=reports/all.xml --github &&
	test_cmp serial out &&
	test_grep "name=\"t/t1-slow.sh\" .* tests=\"2\" failures=\"1\"" reports/all.xml &&
	test_grep -F "\\x1b[31m&lt;red&gt; 100%" reports/all.xml &&
	test_line_count = 1 err &&
	test_grep "^::error file=${PWD##*/}/t/t1-slow.sh,line=6,col=1,.*<red> 100%25" err
'

test_expect_success 'the option names that Git uses work too' '
	run 1 --write-junit-xml --github-workflow-markup t/t1-slow.sh &&
	test_grep "failures=\"1\"" t/out/TEST-t1-slow.xml &&
	test_grep "^::error file=t/t1-slow.sh," err
'

test_expect_success 'a JUnit file that cannot be written is refused before any test runs' '
	run 2 --junit t/t2-quick.sh t/t1-slow.sh &&
	test_must_be_empty out &&
	test_grep "cannot write t/t2-quick.sh" err &&
	test_grep test_done t/t2-quick.sh
'

test_lazy_prereq DEV_FULL 'test -w /dev/full'

test_expect_success DEV_FULL 'a full disk fails a run whose tests pass' '
	run 2 --junit=/dev/full t/t2-quick.sh &&
	test_grep "cannot write /dev/full: no space left" err
'

test_expect_success HAVE_prove 'prove shows why a test failed without -v' '
	write_script under-prove <<-\EOF &&
	exec node "$SHTEST" -q "$@"
	EOF
	test_expect_code 1 prove --norc --exec ./under-prove t/t1-slow.sh >out 2>err &&
	test_grep "Failed 1/2 subtests" out &&
	test_grep ! "Parse errors" out &&
	test_grep "^#   command: false" err
'

test_done
