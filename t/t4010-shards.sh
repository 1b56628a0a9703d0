#!/bin/sh

test_description='--shard, and merging shards with shtest report'

. ./lib.sh

test_expect_success 'set up' '
	mkdir t &&
	for n in 1 2 4
	do
		script t/t$n.sh <<-EOF || return 1
		test_expect_success "passes {" "echo $n >>../ran"
		EOF
	done &&
	script t/t3.sh <<-\EOF &&
	test_expect_success "fails" "echo 3 >>../ran && sleep 0.5 && echo \# shtest {} && false"
	test_expect_success "is flawed" "
		true
		true
	"
	EOF
	run 1 &&
	mv out whole
'

test_expect_success 'every script runs once, whatever a machine has saved' '
	rm t/ran &&
	run 1 --shard=1/2 &&
	mv out 1.tap &&
	rm -r .shtest &&
	run 0 --shard=2/2 &&
	mv out 2.tap &&
	test_seq 4 >expect &&
	test_cmp_sorted expect t/ran
'

test_expect_success 'merged shards give the TAP and the exit status of one run' '
	run 1 report --junit=all.xml --save-timings=timings.json 2.tap 1.tap &&
	test_cmp whole out &&
	test_grep "name=\"t/t3.sh\" .* tests=\"2\" failures=\"2\"" all.xml
'

test_expect_success 'a missing shard is refused, and leaves no earlier JUnit report' '
	run 2 report --junit=all.xml 2.tap &&
	test_must_be_empty out &&
	test_grep "shard 1/2 is missing" err &&
	test_grep "errors=\"1\"" all.xml
'

test_expect_success 'saved timings give the slow script a shard of its own' '
	sed "/t3.sh/s/\"ms\": /&99/" timings.json >slower.json &&
	run 0 --shard=2/2 --timings=slower.json &&
	verdicts <<-\EOF
	ok 1 - t/t1.sh: passes {
	ok 2 - t/t2.sh: passes {
	ok 3 - t/t4.sh: passes {
	1..3
	EOF
'

test_expect_success 'a shard with no script passes, and merges' '
	run 0 --shard=2/2 t/t1.sh &&
	mv out both.tap &&
	shtest --shard=1/2 t/t1.sh >>both.tap &&
	run 0 report both.tap &&
	verdicts <<-\EOF
	ok 1 - passes {
	1..1
	EOF
'

test_expect_success HAVE_parallel 'GNU parallel can run the shards and pipe them to the merge' '
	test_seq 3 |
	parallel --will-cite --jobs 2 --sshlogin : --workdir "$PWD" "node \"\$SHTEST\" --shard={}/3" |
	run 1 report - &&
	test_cmp whole out
'

test_done
