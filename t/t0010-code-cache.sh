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

test_expect_success 'a lint that is large enough to change a V8 flag saves a cache that the next one accepts' '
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

test_expect_success 'a run of several scripts, which changes V8 flags, saves a cache that the next one accepts' '
	cp quick.sh other.sh &&
	rm copy/dist/run-*.cache &&
	run 0 quick.sh other.sh &&
	ls -i copy/dist/run-*.cache >before &&
	run 0 quick.sh &&
	ls -i copy/dist/run-*.cache >after &&
	test_cmp before after
'

test_expect_success 'the bundle is all ASCII, which Node reads faster' '
	tr -d "\000-\177" <copy/dist/main.cjs >others &&
	test_must_be_empty others
'

test_expect_success 'a damaged cache is replaced' '
	echo damaged >"$(echo copy/dist/run-*.cache)" &&
	run 0 quick.sh &&
	test_grep ! -x damaged copy/dist/run-*.cache
'

test_expect_success 'a cache with a valid header and damage in the middle is replaced' '
	cache=$(echo copy/dist/run-*.cache) &&
	dd if=/dev/zero of="$cache" bs=1024 seek=1 count=64 conv=notrunc &&
	cp "$cache" damaged &&
	run 0 quick.sh &&
	! cmp -s damaged "$cache"
'

test_expect_success 'a cache that other users can write is replaced, and umask 000 leaves nothing world-writable' '
	chmod 666 "$cache" &&
	rm -rf .shtest &&
	(umask 000 && run 0 quick.sh) &&
	test_path_is_file .shtest/results.json &&
	find "$cache" .shtest .shtest/results.json -prune -perm -002 >writable &&
	test_must_be_empty writable
'

test_done
