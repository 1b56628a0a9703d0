#!/bin/sh

test_description='suppressions: accept the findings of today, and report only new ones'

. ./lib.sh

FILE=shtest-suppressions.txt

# findings ARGUMENT... <<\EOF: the file, line and rule of each finding of lint are exactly these.
findings () {
	cat >findings.expect &&
	run "$(test -s findings.expect && echo 1 || echo 0)" lint --format=caret "$@" &&
	sed -n 's/^\([^ :]*:[0-9]*\):[0-9]*: .*\[\(.*\)\]$/\1 \2/p' out >findings.actual &&
	test_cmp findings.expect findings.actual
}

# entries <<\EOF: the file holds exactly these entries, with a bar for each tab.
entries () {
	cat >entries.expect &&
	sed -e '/^#/d' -e '/^version 1$/d' -e '/^$/d' $FILE | tr '\t' '|' >entries.actual &&
	test_cmp entries.expect entries.actual
}

# edit FILE SED-SCRIPT
edit () {
	sed -e "$2" "$1" >edited &&
	! cmp -s "$1" edited &&
	mv edited "$1"
}

fresh () {
	rm -rf t $FILE shtest.yaml &&
	mkdir t
}

test_expect_success '--suppress-all writes one sorted, versioned file' '
	fresh &&
	script t/t2-b.sh <<-\EOF &&
	. "$TEST_DIRECTORY/shared.sh"
	test_expect_success second "
		false
		(
			cd . &&
			true
		)
		true
	"
	EOF
	script t/t1-a.sh <<-\EOF &&
	. "$TEST_DIRECTORY/shared.sh"
	test_expect_success "café	noir" "! true; ! true; true"
	EOF
	cat >t/shared.sh <<-\EOF &&
	test_expect_success shared "
		true && false || true
	"
	EOF
	run 0 lint --suppress-all &&
	test_must_be_empty out &&
	test_grep -x "$FILE holds 5 findings: 5 added, 0 dropped." err &&
	test_grep -x "version 1" $FILE &&
	entries <<-\EOF
	t/shared.sh|shared|bypassed-chain|true false || true
	t/t1-a.sh|café\x09noir|broken-chain|! true
	t/t1-a.sh|café\x09noir|broken-chain|! true
	t/t2-b.sh|second|broken-chain|( cd .
	t/t2-b.sh|second|broken-chain|false
	EOF
'

test_expect_success 'lint is clean from any directory and through a link, and counts what is suppressed' '
	run 0 lint --format=json &&
	test_grep "\"suppressed\":5" out &&
	test_grep -x "5 findings suppressed." err &&
	mkdir -p elsewhere &&
	ln -s ../t elsewhere/link &&
	(cd elsewhere && run 0 lint --format=caret link && test_grep "nothing new; 5 findings suppressed" out)
'

test_expect_success 'entries survive moved lines, and suppressed tests pass in spite of the exit-117 check' '
	edit t/t2-b.sh "2s/\$/; test_expect_success new true/; s/^false/    false/; 2G" &&
	(cd t && run 0 . && test_grep ! "^not ok" out && test_grep -x "1\.\.5" out) &&
	test_grep -x "# suppressed: 5 lint findings" t/out
'

test_expect_success 'a new flaw in a suppressed test is one finding, and fails that test' '
	edit t/t2-b.sh "s/cd \. &&/cd ./" &&
	edit t/t1-a.sh "s/! true;/! true; ! true;/" &&
	findings <<-\EOF &&
	t/t1-a.sh:4 broken-chain
	t/t2-b.sh:8 broken-chain
	EOF
	run 1 t/t2-b.sh &&
	says 3 "t/t2-b.sh:8:4"
'

test_expect_success 'mending one flaw makes no room for another; pruning drops it and adds nothing' '
	edit t/t1-a.sh "s/! true; ! true;/other;/" &&
	rm t/t2-b.sh &&
	run 1 lint --prune-suppressions &&
	test_grep -x "$FILE holds 2 findings: 3 dropped." err &&
	entries <<-\EOF
	t/shared.sh|shared|bypassed-chain|true false || true
	t/t1-a.sh|café\x09noir|broken-chain|! true
	EOF
'

test_expect_success 'what was not looked for is not dropped: other rules, programs and scripts, or a broken file' '
	fresh &&
	script t/t1.sh <<-\EOF &&
	test_expect_success one "frob | cat && frob && true"
	EOF
	script t/t2.sh <<-\EOF &&
	test_expect_success two "a; b"
	EOF
	run 0 lint --strict --program=frob --suppress-all &&
	cp $FILE before &&
	run 0 lint --prune-suppressions t/t1.sh &&
	run 0 lint --strict --program=other --suppress-all &&
	edit t/t2.sh "2s/\$/; echo '\''/" &&
	run 1 lint --prune-suppressions &&
	test_cmp before $FILE &&
	edit t/t1.sh "s/frob | cat/frob/" &&
	run 0 lint --strict --program=frob --prune-suppressions t/t1.sh &&
	entries <<-\EOF
	t/t2.sh|two|broken-chain|a
	EOF
'

test_expect_success 'lint records what the rules excuse but the exit-117 check would fail' '
	fresh &&
	script t/t1.sh <<-\EOF &&
	test_expect_success excused "! true; true && if false; then echo no; false; fi"
	test_expect_success runaway "cat <<-END
	text"
	EOF
	run 1 &&
	says 1 "rule: exit-117" &&
	run 0 lint --suppress-all &&
	run 0 &&
	GIT_TEST_EXT_CHAIN_LINT=0 run 0
'

test_expect_success 'a flaw that an expansion brings into a suppressed test is still caught' '
	fresh &&
	script t/t1.sh <<-\EOF &&
	test_expect_success mixed "$SET_UP && ! true; true"
	EOF
	run 0 lint --suppress-all &&
	test_env SET_UP="true && true" run 0 &&
	test_env SET_UP="! true; true" run 1 &&
	says 1 "rule: exit-117"
'

test_expect_success "a run whose only failures are lint's says so, and each way on that it gives works" '
	fresh &&
	script "t/t1 a.sh" <<-\EOF &&
	test_expect_success flawed "true; true"
	EOF
	run 1 --reporter=terminal &&
	tail -n 7 out >closing &&
	test_grep "All failures are lint findings" closing &&
	sed -n "s/^ *shtest //p" closing >ways &&
	test_line_count = 3 ways &&
	eval "run 0 $(grep -e --no-chain-lint ways)" &&
	eval "run 0 $(grep -e --suppress-all ways)" &&
	run 0 --reporter=terminal &&
	test_grep "Lint  1 finding suppressed" out &&
	eval "run 0 $(grep -e --fix ways) --prune-suppressions" &&
	entries </dev/null
'

test_expect_success 'a run with any other failure does not, even in a flawed test' '
	script "t/t1 a.sh" <<-\EOF &&
	test_expect_success flawed "true; test 1 = 2"
	EOF
	run 1 &&
	test_grep ! "do one of these" out &&
	script "t/t1 a.sh" <<-\EOF &&
	test_expect_success flawed "true; true"
	test_expect_success fails false
	EOF
	run 1 &&
	test_grep ! "do one of these" out
'

test_expect_success 'a run with --suppress-all records the breaks of bodies that are built at run time' '
	fresh &&
	script t/t1.sh <<-\EOF &&
	check () { test_expect_success "$1" "$2"; }
	check built "test -f \"$PWD/x\"; true"
	test_expect_success written "true; true"
	EOF
	run 1 &&
	test_grep "^#.*: shtest --suppress-all t/t1.sh" out &&
	run 0 --suppress-all &&
	run 0 lint --prune-suppressions &&
	entries <<-\EOF &&
	t/t1.sh|built|exit-117|test -f "/..."
	t/t1.sh|written|broken-chain|true
	EOF
	run 0 --root=elsewhere &&
	edit t/t1.sh "4s/; true/; true; true/" &&
	run 1 &&
	says 1 "rule: exit-117" &&
	run 2 --suppress-all --watch
'

test_expect_success 'a file that is bad, conflicted or of a later version is refused, and left alone' '
	for pair in "version 2:upgrade shtest" "<<<<<<< HEAD:keep both sides" "t/t1.sh only:with tabs between"
	do
		printf "version 1\n%s\n" "${pair%:*}" >$FILE &&
		cp $FILE before &&
		run 2 lint --suppress-all &&
		test_grep "^shtest: $FILE:2: .*${pair#*:}" err &&
		test_cmp before $FILE || return 1
	done &&
	run 2 &&
	test_grep "$FILE:2: " err &&
	run 0 --no-chain-lint
'

test_expect_success 'the file goes beside shtest.yaml, and may come back with CRLF and out of order' '
	fresh &&
	mkdir t/deep &&
	: >t/shtest.yaml &&
	script t/deep/t1.sh <<-\EOF &&
	test_expect_success one "a; b; c"
	EOF
	run 0 lint --suppress-all t/deep &&
	test_path_is_missing $FILE &&
	LC_ALL=C sort -r t/$FILE >sorted &&
	awk "{ printf \"%s\\r\\n\", \$0 }" sorted >t/$FILE &&
	findings t/deep </dev/null
'

test_done
