#!/bin/sh

test_description='shtest lint: paths, options, formats and exit statuses'

. ./lib.sh

# json EXPRESSION: prints an expression of "it", the JSON in ./out.
json () {
	node -p "const it = JSON.parse(fs.readFileSync('out', 'utf8')); String($1)"
}

test_expect_success 'set up' - <<\EOT
	mkdir t &&
	script t/t0001-sort.sh <<-\EOF &&

	test_expect_success 'sorts by the second key' '
	TABsort -k2 in >actual
	TABtest_cmp expect actual
	'
	EOF
	sed "s/^TAB/	/" t/t0001-sort.sh >tabbed &&
	mv tabbed t/t0001-sort.sh &&
	script t/t0002-clean.sh <<-\EOF &&
	test_expect_success clean 'a && b'
	EOF
	script loop <<-\EOF
	test_expect_success 'say "é"' 'a; for x; do b; done'
	EOF
EOT

test_expect_success 'a clean script prints nothing' '
	run 0 lint t/t0002-clean.sh &&
	test_must_be_empty out &&
	test_must_be_empty err
'

test_expect_success 'no path means t/, and --stats counts it' '
	run 1 lint --stats &&
	test_grep "^2 scripts, 0 sourced files, 2 definitions, 1 error, 0 warnings" err
'

test_expect_success '--rules runs exactly the rules that it lists' '
	run 1 lint --format=json --rules=unchecked-loop,syntax-error loop &&
	test "$(json "it.findings.map((each) => [each.rule, each.title])")" = "unchecked-loop,say \"é\""
'

test_expect_success 'an unknown rule or format is refused' '
	run 2 lint --rules=broken-chian loop &&
	test_grep "broken-chian.*broken-chain" err &&
	run 2 lint --format=xml loop &&
	test_grep "annotated, caret" err
'

test_expect_success 'a warning is shown and fails nothing' '
	mkdir lenient &&
	cp t/t0001-sort.sh lenient &&
	printf "rules:\n  broken-chain: warn\n" >lenient/shtest.yaml &&
	run 0 lint --format=github lenient &&
	test_grep "^::warning " out
'

test_expect_success 'a path stays text in SARIF and in workflow commands' '
	cp loop "a b,c:%.sh" &&
	run 1 lint --format=github "a b,c:%.sh" &&
	test_grep "^::error file=a b%2Cc%3A%25.sh,line=3,col=33," out &&
	run 1 lint --format=sarif "a b,c:%.sh" loop &&
	json "it.runs[0].results.map(({ ruleIndex, locations: [{ physicalLocation: at }] }) =>
		[it.runs[0].tool.driver.rules[ruleIndex].id, at.artifactLocation.uri, at.region.startColumn].join(\" \")).join(\"\\n\")" >actual &&
	cat >expect <<-\EOF &&
	broken-chain a%20b%2Cc%3A%25.sh 33
	unchecked-loop a%20b%2Cc%3A%25.sh 46
	broken-chain loop 33
	unchecked-loop loop 46
	EOF
	test_cmp expect actual
'

test_expect_success 'GitHub gets paths from the top of the checkout, a job summary, and all that it asks of SARIF' '
	mkdir -p checkout/t && cp loop checkout/t/a.sh && ln -s checkout workspace &&
	test_env GITHUB_WORKSPACE="$PWD/workspace" GITHUB_STEP_SUMMARY=summary run 1 lint --format=github ./checkout/t/a.sh &&
	test_grep "^::error file=t/a.sh,line=3," out &&
	test_grep "t/a.sh:3:46: error: unchecked-loop" summary &&
	test_env GITHUB_WORKSPACE="$PWD/workspace" run 1 lint --format=sarif "$PWD/checkout/t/a.sh" &&
	json "[it.runs[0].results[0].locations[0].physicalLocation.artifactLocation.uri,
		it.runs[0].tool.driver.rules.every((rule) => rule.fullDescription.text && rule.help.text),
		/^[0-9a-f]+:1$/.test(it.runs[0].results[0].partialFingerprints.primaryLocationLineHash)].join()" >actual &&
	echo t/a.sh,true,true | test_cmp - actual
'

test_expect_success 'a sourced file is shown once, and output is the same at any job count' - <<\EOT
	mkdir many &&
	echo "test_expect_success shared 'a; b'" >many/shared.sh &&
	test_seq 300 | sed "s/.*/test_expect_success 'test &' 'a \&\& b'/" >clean &&
	for n in $(test_seq 100 299)
	do
		{ echo ". ./shared.sh" && cat clean loop; } >many/t$n.sh || return 1
	done &&
	run 1 lint --jobs=1 many &&
	mv out expect &&
	test_stdout_line_count = 1 grep "chainlint: shared" expect &&
	run 1 lint --jobs=3 --stats many &&
	test_grep "401 errors, 0 warnings, 3 threads" err &&
	test_cmp expect out
EOT

test_expect_success 'small input starts no worker' '
	run 1 lint --jobs=8 --stats &&
	test_grep " 1 thread," err
'

test_expect_success 'colour is forced by FORCE_COLOR and dropped by --no-color' '
	escape=$(printf "\033") &&
	test_env FORCE_COLOR=1 run 1 lint loop &&
	test_grep "$escape" out &&
	test_env FORCE_COLOR=1 run 1 lint --no-color loop &&
	test_grep ! "$escape" out
'

test_expect_success TTY 'a terminal gets the caret format' '
	test_expect_code 1 test_terminal node "$SHTEST" lint loop >out &&
	test_grep "loop:3:33:" out
'

test_done
