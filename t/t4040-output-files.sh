#!/bin/sh

test_description='logs and reports: one for each script, and none in the place of something else'

. ./lib.sh

test_expect_success 'set up' '
	mkdir x y &&
	script x/t1.sh <<-\EOF &&
	test_expect_success first false
	EOF
	for name in y/t1.sh y/t1.t y/t1-2.sh
	do
		echo "test_expect_success $name true" | script $name || return 1
	done
'

test_expect_success 'scripts of one name get a log and a JUnit file each' '
	test_env TEST_OUTPUT_DIRECTORY="$PWD/o" run 1 -V --write-junit-xml x/t1.sh y/t1.sh y/t1.t y/t1-2.sh &&
	(cd o/test-results && grep "ok 1" t1.out t1-2.out t1-3.out t1-4.out && cat t1.exit t1-3.exit) >actual &&
	cat >expect <<-\EOF &&
	t1.out:not ok 1 - first
	t1-2.out:ok 1 - y/t1-2.sh
	t1-3.out:ok 1 - y/t1.sh
	t1-4.out:ok 1 - y/t1.t
	1
	0
	EOF
	test_cmp expect actual &&
	test_grep "<failure" o/out/TEST-t1.xml &&
	test_grep "classname=\"y/t1\"" o/out/TEST-t1-3.xml &&
	test_grep "classname=\"y/t1-3\"" o/out/TEST-t1.t.xml
'

test_expect_success 'scripts of one name get separate files in a merged report, and through a symbolic link' '
	run 1 --shard=1/1 x/t1.sh y/t1.sh &&
	mv out shard.tap &&
	mkdir x/out && ln -s ../x/out y/out &&
	run 1 report --write-junit-xml shard.tap &&
	test_grep "<failure" x/out/TEST-t1.xml &&
	test_grep y/t1.sh x/out/TEST-t1-2.xml
'

test_expect_success 'a typo on the command line overwrites nothing' '
	echo "<html>" >page.html &&
	cat page.html shard.tap >before &&
	run 2 --junit page.html y/t1.sh &&
	test_grep "cannot write page.html: it contains something other than JUnit XML" err &&
	run 2 report --save-timings shard.tap shard.tap &&
	test_grep "cannot write shard.tap: it contains something other than results" err &&
	cat page.html shard.tap >after &&
	test_cmp before after
'

for link in y/test-results/t1.out y/test-results/t1.exit x/out/TEST-t1.xml .shtest/results.json
do
	test_expect_success "a link at $link does not cost the file behind it" '
		echo precious >expect && cp expect "mine.${link##*.}" &&
		mkdir -p "${link%/*}" && ln -sf "$PWD/mine.${link##*.}" $link &&
		test_when_finished "rm $link" &&
		test_might_fail shtest --tee --write-junit-xml y/t1.sh >said 2>&1 &&
		test_grep "it contains something other than" said &&
		test_cmp expect "mine.${link##*.}"
	'
done

test_done
