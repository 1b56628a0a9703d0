#!/bin/sh

test_description="the code cache that an installation writes"

. ./lib.sh

test_expect_success 'set up' '
	mkdir -p copy/dist &&
	cp "$TOP"/dist/*.cjs copy/dist &&
	cp -R "$TOP/harness" copy &&
	SHTEST=$PWD/copy/dist/shtest.cjs &&
	script slow.sh <<-\EOF
	test_expect_success slow "sleep 0.6"
	EOF
'

test_expect_success 'a long run saves its cache as a stopgap, and clears away those of other builds' '
	>copy/dist/run-other.cache &&
	run 0 slow.sh &&
	ls copy/dist/*.cache >caches &&
	test_line_count = 1 caches &&
	test_grep "long.cache$" caches
'

test_expect_success 'a damaged cache is replaced' '
	echo damaged >"$(cat caches)" &&
	run 0 slow.sh &&
	test_grep ! -x damaged "$(cat caches)"
'

test_done
