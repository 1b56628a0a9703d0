#!/bin/sh

test_description='selecting tests by FILE:LINE, and scripts by the start of their name'

. ./lib.sh

mkdir t
script t/t0001-a.sh <<\EOF
test_expect_success first '
	echo set-up output && >file
'
for i in 1 2
do
	test_expect_success "loop $i" 'test -f file'
	test_expect_success "other $i" true
done
test_expect_success here-doc - <<\EOT
	echo selected output && test -f file
EOT
test_expect_success left true; test_expect_success right false
false && test_expect_success never true
test_expect_success last true
EOF

# ran NUMBER...: checks that exactly these tests in ./out were not skipped.
ran () {
	test_write_lines "$@" >ran.expect &&
	sed -n -E -e '/# SKIP/d' -e 's/^(not )?ok ([0-9]+).*/\2/p' out >ran.actual &&
	test_cmp ran.expect ran.actual
}

test_expect_success 'any line of a definition selects it; earlier tests run, and later ones are skipped' '
	for line in 11 13 12:5:
	do
		run 0 t/t0001-a.sh:$line &&
		ran 1 2 3 4 5 6 || return 1
	done &&
	test_grep -Fx "ok 8 - right # SKIP after the selected test" out
'

test_expect_success 'a definition in a loop selects all its tests, and the tests after the loop are skipped' '
	run 0 t/t0001-a.sh:8 &&
	ran 1 2 3 4 5
'

test_expect_success 'the terminal and -v show only the selected tests' '
	run 0 --reporter=terminal -v t/t0001-a.sh:12 &&
	test_grep "6 here-doc" out &&
	test_grep "5 tests run as set-up" out &&
	test_grep "3 tests skipped after the selected test" out &&
	cat out err >both &&
	test_grep "^selected output" both &&
	test_grep ! -e first -e "set-up output" both
'

test_expect_success 'a column chooses among the tests on a line, and a rerun command has one only then' '
	run 0 t/t0001-a.sh:14:1 &&
	ran 1 2 3 4 5 6 7 &&
	run 1 t/t0001-a.sh:14 &&
	says 8 "rerun: \"shtest -v t/t0001-a.sh:14:32\""
'

test_expect_success 'a failure in the set-up is shown, and the summary keeps the selection' '
	run 1 --reporter=terminal t/t0001-a.sh:16 t/t0001-a.sh:3 &&
	test_grep "FAIL .* 8 right" out &&
	test_grep "Rerun  shtest t/t0001-a.sh:16 t/t0001-a.sh:3$" out &&
	run 1 --reporter=terminal --run=8 t/t0001-a.sh &&
	test_grep "Rerun  shtest --run=8 t/t0001-a.sh$" out
'

script depends.sh <<\EOF
test_expect_success first true
${BEFORE-}
test_expect_success selected true
test_expect_success later 'mkdir sub && made=yes'
cd sub
test "$made" = yes || exit 1
EOF

test_expect_success 'code that needs a skipped test does not fail the selected test' '
	run 0 depends.sh &&
	run 0 depends.sh:5 &&
	cat out err >both &&
	test_grep "exited with status 1 before test_done, perhaps because it needs a skipped test" both
'

test_expect_success 'a missing test_done still fails the script' '
	sed "/^cd sub/,\$d" depends.sh >unfinished.sh &&
	run 1 unfinished.sh:5 &&
	test_grep "never reached test_done" out
'

test_expect_success 'an error before the selected test still fails the script' '
	test_env BEFORE=nosuch run 1 depends.sh:5 &&
	test_grep "outside its tests, the shell says: .*nosuch" out
'

script compares.sh <<\END
test_expect_success first 'echo old >expect && echo new >actual && test_cmp expect actual'
test_expect_success second 'echo old >expect && echo new >actual && test_cmp expect actual'
END

test_expect_success 'the update command of a failure changes only that test' '
	run 1 compares.sh &&
	says 2 "update: \"shtest --update compares.sh:4\"" &&
	sed "4s/old/new/" compares.sh >expect &&
	run 1 --update compares.sh:4 &&
	test_cmp expect compares.sh
'

test_expect_success 'a line in no test is an error that names the nearest test' '
	run 2 t/t0001-a.sh:2 &&
	test_must_be_empty out &&
	test_grep -F "t/t0001-a.sh:2 is not in a test; the nearest is ${SQ}first$SQ at t/t0001-a.sh:3" err
'

test_expect_success 'a location at which no test runs is an error' '
	run 2 --run=!8 t/t0001-a.sh:15 &&
	test_grep "no test ran at t/t0001-a.sh:15" err &&
	test_env SKIP_TESTS=t0001 run 2 t/t0001-a.sh:3 &&
	test_grep "no test ran at t/t0001-a.sh:3: the script skipped all its tests" err
'

test_expect_success 'a selection does not clear the failure of its script for --failed' '
	run 1 t/t0001-a.sh &&
	run 0 t/t0001-a.sh:3 &&
	run 1 --failed
'

test_expect_success '--list shows the selected definitions' '
	run 0 --list t/t0001-a.sh:4 t/t0001-a.sh:8 &&
	test_write_lines t/t0001-a.sh "  t/t0001-a.sh:3: first" "  t/t0001-a.sh:8: loop \$i" >expect &&
	test_cmp expect out
'

test_expect_success 'a file whose name ends like a location is that file' '
	cp t/t0001-a.sh b.sh:3 &&
	run 1 b.sh:3 &&
	run 0 b.sh:3:4 &&
	ran 1
'

test_expect_success 'the start of a name finds a script, unless it fits several' '
	mkdir t/t0001 &&
	cp t/t0001-a.sh t/t00012-b.sh &&
	run 0 t0001:3 &&
	ran 1 &&
	run 0 --list t/t0001 &&
	test_grep -x t/t0001-a.sh out &&
	run 2 t:3 &&
	test_grep "t is a directory" err &&
	run 2 t000 &&
	test_grep -F "${SQ}t000$SQ matches 2 scripts: t/t0001-a.sh, t/t00012-b.sh" err
'

test_expect_success 'inside t/, the scripts of that directory are the default' '
	(
		cd t &&
		run 0 --list &&
		test_grep -x t0001-a.sh out &&
		run 0 t0001:3 &&
		run 0 lint
	)
'

script helpers.sh <<\EOF
check () {
	test_expect_success "prepare" true
	test_expect_success "sum $1 $2" "test $(($1 + $2)) = $3"
}
check 1 2 3
check 1 20 0
test_expect_success between true
check 1 2 3
. "$TEST_DIRECTORY"/other-file.sh
EOF
echo 'test_expect_success elsewhere false' >other-file.sh

test_expect_success 'a call of a function selects the tests that it makes' '
	run 0 helpers.sh:7 &&
	ran 1 2 3 &&
	run 1 helpers.sh:5 &&
	ran 1 2 3 4 5 6 7 8
'

test_expect_success 'a rerun command names the call, or the number of a test from another file' '
	run 1 helpers.sh &&
	says 4 "helpers.sh:5:2" "rerun: \"shtest -v helpers.sh:8\"" &&
	says 8 "rerun: \"shtest -v --run=1-8 helpers.sh\""
'

script transcript.sh <<\EOF
expect_status () {
	test_skip "$@" && return
	test_run_ "$3"
	if test $? = "$1"; then test_ok_ "$2"; else test_failure_ "$2" "$3"; fi
}
session () {
	n=0
	while read -r command; do n=$((n + 1)); expect_status 0 "$1 $n" "$command"; done
}
session 'adding' <<END
false; true
END
session 'removing' <<END
true
test a = b
END
session 'listing' <<END
true
END
EOF

test_expect_success "tests that a suite's own function makes have their title and line" '
	use_library adopt &&
	run 1 transcript.sh:16 &&
	verdicts <<-\EOF &&
	ok 1 - adding 1
	ok 2 - removing 1
	not ok 3 - removing 2
	ok 4 - listing 1 # SKIP after the selected test
	1..4
	EOF
	says 3 "transcript.sh:15:1" "test a = b" "rerun: \"shtest -v transcript.sh:15\"" &&
	run 0 --run=listing transcript.sh &&
	ran 4 &&
	run 0 --list transcript.sh &&
	test_grep -Fx "  transcript.sh:15: removing" out
'

test_done
