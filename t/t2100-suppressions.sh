#!/bin/sh

test_description='suppressions: accept the existing findings, and report only new ones'

. ./lib.sh

FILE=shtest-suppressions.txt

# findings ARGUMENT... <<\EOF: the file, line and rule of each finding of lint are exactly these.
findings () {
	cat >findings.expect &&
	run "$(test -s findings.expect && echo 1 || echo 0)" lint --format=caret "$@" &&
	sed -n 's/^\([^ :]*:[0-9]*\):[0-9]*: .*\[\(.*\)\]$/\1 \2/p' out >findings.actual &&
	test_cmp findings.expect findings.actual
}

# entries <<\EOF: the file has exactly these entries, with a bar for each tab.
entries () {
	cat >entries.expect &&
	sed -e '/^#/d' -e '/^version 2$/d' -e '/^$/d' $FILE | tr '\t' '|' >entries.actual &&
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
	test_grep -x "$FILE has 5 findings: 5 added, 0 removed." err &&
	test_grep -x "version 2" $FILE &&
	entries <<-\EOF
	t/shared.sh|shared|bypassed-chain|true false || true|true false
	t/t1-a.sh|café\x09noir|broken-chain|! true|true
	t/t1-a.sh|café\x09noir|broken-chain|! true|true
	t/t2-b.sh|second|broken-chain|( cd .|cd true
	t/t2-b.sh|second|broken-chain|false|false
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

test_expect_success 'a new missing && in a suppressed test is one finding, and fails that test' '
	edit t/t2-b.sh "s/cd \. &&/cd ./" &&
	edit t/t1-a.sh "s/! true;/! true; ! true;/" &&
	findings <<-\EOF &&
	t/t1-a.sh:4 broken-chain
	t/t2-b.sh:8 broken-chain
	EOF
	run 1 t/t2-b.sh &&
	says 3 "t/t2-b.sh:8:4"
'

test_expect_success 'fixing one finding does not make room for another; pruning removes its entry and adds none' '
	edit t/t1-a.sh "s/! true; ! true;/other;/" &&
	rm t/t2-b.sh &&
	run 1 lint --prune-suppressions &&
	test_grep -x "$FILE has 2 findings: 3 removed." err &&
	entries <<-\EOF
	t/shared.sh|shared|bypassed-chain|true false || true|true false
	t/t1-a.sh|café\x09noir|broken-chain|! true|true
	EOF
'

test_expect_success 'entries are kept if their rule, program or script was not checked, or their file has a syntax error' '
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
	t/t2.sh|two|broken-chain|a|a
	EOF
'

test_expect_success 'lint records a missing && that the rules allow but the exit-117 check would fail' '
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

test_expect_success 'a missing && that an expansion brings into a suppressed test is still caught' '
	fresh &&
	script t/t1.sh <<-\EOF &&
	test_expect_success mixed "$SET_UP && ! true; true"
	EOF
	run 0 lint --suppress-all &&
	test_env SET_UP="true && true" run 0 &&
	test_env SET_UP="! true; true" run 1 &&
	says 1 "rule: exit-117"
'

test_expect_success "a run whose only failures are lint findings says so, and each command that it suggests works" '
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

test_expect_success 'a run suggests no lint commands if a test body fails too' '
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

test_expect_success 'a run with --suppress-all records a missing && in bodies that are built at run time' '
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
	t/t1.sh|built|exit-117|test -f "/..."|test
	t/t1.sh|written|broken-chain|true|true
	EOF
	run 0 --root=elsewhere &&
	edit t/t1.sh "4s/; true/; true; true/" &&
	run 1 &&
	says 1 "rule: exit-117" &&
	run 2 --suppress-all --watch
'

test_expect_success 'a file that is invalid, has a merge conflict or has a later version is refused and not changed' '
	for pair in "version 3:upgrade shtest" "<<<<<<< HEAD:keep both sides" "t/t1.sh only:separated by tabs"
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

test_expect_success 'the file goes beside shtest.yaml, and may have CRLF, trailing blanks and any order' '
	fresh &&
	mkdir t/deep &&
	: >t/shtest.yaml &&
	script t/deep/t1.sh <<-\EOF &&
	test_expect_success one "a; b; c"
	EOF
	run 0 lint --suppress-all t/deep &&
	test_path_is_missing $FILE &&
	LC_ALL=C sort -r t/$FILE >sorted &&
	awk "{ printf \"%s \\t \\r\\n\", \$0 }" sorted >t/$FILE &&
	findings t/deep </dev/null
'

# write_test BODY TEXT: writes a script whose one test has this body, with TEXT in place of @. A ~ is a line break.
write_test () {
	printf "test_expect_success one '\n%s\n'\n" "$1" | sed "s/@/$2/" | tr '~' '\n' | script t/t1.sh
}

while read -r rule body
do
	test_expect_success "an entry for $rule does not hide a command that is added later: $body" '
		fresh &&
		write_test "$body" "" &&
		run 0 --strict --suppress-all &&
		test_grep "$rule" $FILE &&
		write_test "$body" "false \&\&~" &&
		run 1 lint --strict --prune-suppressions --rules=$rule &&
		run 1 --strict
	'
done <<-\EOF
bypassed-chain true &&~@rm x || true
broken-chain @true x~true
broken-chain (~true x &&~@true y~)~true
unchecked-loop for x in 1 2~do~@ls~done
swallowed-chain (~cd . &&~@rm x || true &&~ls~)
unclosed-heredoc cat <<END~text~@true
EOF

test_expect_success 'an entry that only the exit-117 check needs does not hide a command that is added later' '
	fresh &&
	script t/t1.sh <<-\EOF &&
	check () { test_expect_success "$1" "$2"; }
	check built "true &&
		rm x || true"
	test_expect_success allowed "true &&
		! true; true && if false; then echo no; false; fi"
	EOF
	run 0 --suppress-all &&
	run 0 &&
	edit t/t1.sh "s/\"true &&\$/\"true \&\& false \&\&/" &&
	run 1 &&
	says 1 "rule: exit-117" &&
	says 2 "rule: exit-117"
'

test_expect_success 'entries survive when a hidden command is edited or removed, or an earlier finding is fixed' '
	fresh &&
	script t/t1.sh <<-\EOF &&
	test_expect_success one "ls a; mkdir b && cd b && pwd; true"
	EOF
	run 0 lint --suppress-all &&
	edit t/t1.sh "s/ls a;/ls . \&\&/; s/mkdir b && cd b/mkdir c/" &&
	run 0 lint &&
	run 0 lint --prune-suppressions &&
	entries <<-\EOF
	t/t1.sh|one|broken-chain|pwd|ls mkdir pwd
	EOF
'

test_expect_success 'a file of version 1 still works, and pruning upgrades it without accepting new findings' '
	fresh &&
	script t/t1.sh <<-\EOF &&
	test_expect_success one "true &&
		rm x || true"
	test_expect_success two "a; b"
	EOF
	printf "version 1\n\nt/t1.sh\tone\tbypassed-chain\trm x || true\"\nt/t1.sh\ttwo\tother-rule\ta\n" >$FILE &&
	run 1 &&
	test_grep -x "ok 1 - one" out &&
	run 1 lint --prune-suppressions &&
	test_grep -x "version 2" $FILE &&
	entries <<-\EOF
	t/t1.sh|one|bypassed-chain|rm x || true"|true rm
	t/t1.sh|two|other-rule|a
	EOF
'

test_expect_success 'lint and runs mention the entries that no longer match, until they are pruned' '
	fresh &&
	script t/t1.sh <<-\EOF &&
	test_expect_success fixed "true; true"
	test_expect_success allowed "! true; true && if false; then echo no; false; fi"
	EOF
	cp t/t1.sh t/t2.sh &&
	run 0 lint --suppress-all &&
	run 0 lint t/t1.sh &&
	test_grep ! "no longer" err &&
	edit t/t1.sh "s/true; true\"/true\"/" &&
	run 0 lint &&
	test_grep "^1 suppression no longer matches any finding" err &&
	run 0 lint --rules=bare-grep &&
	test_grep ! "no longer" err &&
	rm t/t2.sh &&
	run 0 &&
	test_grep "^# lint: 3 suppressions no longer match any finding.*: shtest lint --prune-suppressions\$" out &&
	run 0 lint --prune-suppressions &&
	run 0 &&
	test_grep ! "no longer" out
'

test_done
