#!/bin/sh

test_description='scripts that print their own TAP'

. ./lib.sh

# prints STATUS LINE...: makes a.sh print the lines and exit.
prints () {
	echo "cat lines; exit $1" >a.sh &&
	shift &&
	test_write_lines "$@" >lines
}

test_expect_success 'the results of a script that prints its own TAP are reported like any others' '
	prints 1 "TAP version 13" 1..5 "ok 1 - a \\# b" "not ok 2 - c" "# because" "    ok 1 - inner" \
		"ok 3 - d # SKIP no e" "not ok 4 - f # TODO later" "ok 5 # skip g (missing H)" &&
	run 1 a.sh -v &&
	verdicts <<-\EOF &&
	ok 1 - a \# b
	not ok 2 - c
	ok 3 - d # SKIP no e
	not ok 4 - f # TODO later
	ok 5 - g # SKIP missing H
	1..5
	EOF
	says 2 "> # because" &&
	test_grep "a.sh: passthrough" err
'

test_expect_success 'a word that only starts with TODO is not a TODO directive' '
	prints 0 1..1 "not ok 1 - see #todolist" &&
	run 1 a.sh &&
	test_grep -F -x "not ok 1 - see \\＃todolist" out
'

test_expect_success 'a script that prints its own TAP can skip all its tests' '
	prints 0 "1..0 # SKIP no moon" &&
	run 0 a.sh &&
	test_grep -x "1..0 # SKIP no moon" out
'

while IFS='|' read -r status first second third cause
do
	test_expect_success "not ok: $cause" '
		prints $status "$first" "$second" "$third" &&
		run 1 a.sh &&
		test_grep "message: .*$cause" out
	'
done <<\EOF
0|ok 1|||it printed no plan
0|ok 1|1..2||it planned 2 tests but ran 1
0|1..1|ok 1|1..1|it printed more than one plan
0|1..2|ok 1|ok 1|its test 2 is numbered 1
0|ok 1|1..2|ok 2|it printed its plan between tests
0|1..1|ok 1|Bail out! no disk|it bailed out: no disk
3|1..1|ok 1||it exited with status 3
0|1..0|||it ran no test, and its plan gives no SKIP reason
0||||it ran no test and printed no plan
EOF

test_expect_success HAVE_prove 'a script in another language does not need to be executable' '
	cat >b.t <<-\EOF &&
	#!/usr/bin/env perl
	print "1..1\nok 1 - from perl\n";
	EOF
	run 0 b.t --shell=sh &&
	test_grep -x "ok 1 - from perl" out
'

test_expect_success 'a library that cannot be adopted is linted, keeps its functions, and gets the options that it supports' '
	cat >test-lib.sh <<-\EOF &&
	n=0 options="$*"
	case $1 in --run=*) ;; esac
	test_expect_success () { report "$1" "$2"; }
	report () { n=$((n + 1)); eval "$2" && echo "ok $n - $1" || echo "not ok $n - $1"; }
	test_done () { echo "ok $((n + 1)) - heard $options"; echo "1..$((n + 1))"; }
	EOF
	script a.sh <<-\EOF &&
	test_expect_success sound true
	test_expect_success flawed "false; true"
	EOF
	run 1 a.sh --run=1-3 -d &&
	verdicts <<-\EOF &&
	ok 1 - sound
	not ok 2 - flawed
	ok 3 - heard --run=1-3
	1..3
	EOF
	says 2 "rule: broken-chain" &&
	run 0 a.sh --no-chain-lint
'

test_expect_success 'the time limit applies to the time between results' '
	echo "echo ok 1; sleep 60" >a.sh &&
	run 1 a.sh --timeout=1 &&
	test_grep -x "ok 1" out &&
	says 2 "timed out after 1 s"
'

test_done
