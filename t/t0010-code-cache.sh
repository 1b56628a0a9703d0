#!/bin/sh

test_description="the code cache that an installation writes"

. ./lib.sh

test_expect_success 'set up' '
	mkdir -p copy/dist &&
	cp "$TOP"/dist/*.cjs copy/dist &&
	cp -R "$TOP/harness" copy &&
	SHTEST=$PWD/copy/dist/shtest.cjs &&
	script quick.sh <<-\EOF
	test_expect_success quick true
	EOF
'

test_expect_success 'a command that runs no script saves no cache' '
	run 0 --version &&
	run 0 --list quick.sh &&
	run 2 missing.sh &&
	ls copy/dist >files &&
	test_grep ! cache files
'

test_expect_success 'a run saves a cache, and the next one accepts it' '
	run 0 quick.sh &&
	ls -i copy/dist/run-*.cache >before &&
	run 0 quick.sh &&
	ls -i copy/dist/run-*.cache >after &&
	test_cmp before after
'

test_expect_success 'so does a lint that is large enough to change a flag of V8' '
	mkdir many &&
	for number in $(test_seq 200)
	do
		echo true >many/t$number.sh || return 1
	done &&
	run 0 lint many &&
	ls -i copy/dist/lint-*.cache >before &&
	run 0 lint many &&
	ls -i copy/dist/lint-*.cache >after &&
	test_cmp before after
'

test_expect_success 'a damaged cache is replaced' '
	echo damaged >"$(echo copy/dist/run-*.cache)" &&
	run 0 quick.sh &&
	test_grep ! -x damaged copy/dist/run-*.cache
'

test_done
