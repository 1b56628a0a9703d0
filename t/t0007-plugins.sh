#!/bin/sh

test_description='plugins, using the example in docs/'

. ./lib.sh

test_expect_success "the example's finding fails the test that sleeps, alongside the built-in findings" '
	cp "$TOP/docs/example-plugin.js" no-sleep.mjs &&
	echo "plugins: [./no-sleep.mjs]" >shtest.yaml &&
	script a.sh <<-\EOF &&
	test_expect_success naps "
		true && sleep 0
	"
	test_expect_success unchained "true; true"
	test_expect_success sound "echo sleep 1 # sleep 2"
	EOF
	run 1 a.sh &&
	says 1 "rule: no-sleep" "at: \"a.sh:4:9\"" "4 | true && sleep 0" &&
	says 2 "rule: broken-chain" &&
	test_grep -x "ok 3 - sound" out &&
	run 0 a.sh --no-chain-lint
'

test_expect_success 'shtest lint shows its finding in every format, and --rules can name its rule' '
	run 1 lint a.sh &&
	test_grep -Fx "4 true && sleep 0 ?!LINT: wait for the event, not for a time?!" out &&
	test_grep "missing .&&." out &&
	run 1 lint --rules=no-sleep --format=github a.sh &&
	test_grep "a.sh,line=4,col=9,title=no-sleep::wait for the event, not for a time\$" out &&
	test_line_count = 1 out &&
	run 1 lint --format=sarif a.sh &&
	test_grep "\"ruleId\":\"no-sleep\"" out &&
	run 1 lint --rules=broken-chain --format=json a.sh &&
	test_grep ! no-sleep out
'

test_expect_success 'comments and suppressions apply to its findings, in lint and in a run' '
	test_when_finished "rm -f shtest-suppressions.txt" &&
	echo "test_expect_success shared \"sleep 0\"" >shared.sh &&
	script b.sh <<-\EOF &&
	. "$TEST_DIRECTORY/shared.sh"
	# chainlint-disable no-sleep
	test_expect_success naps "sleep 0"
	EOF
	cp b.sh c.sh &&
	run 1 lint --format=github b.sh c.sh &&
	test_grep "shared.sh,line=1," out &&
	test_line_count = 1 out &&
	run 0 lint --suppress-all b.sh &&
	run 0 b.sh c.sh &&
	run 1 lint --rules=no-sleep a.sh
'

test_expect_success 'shtest.yaml sets the level of its rule' '
	echo "rules: { no-sleep: warn, broken-chain: off }" >>shtest.yaml &&
	run 0 a.sh &&
	test_grep "^#.*wait for the event" out
'

test_expect_success 'the example plugin of earlier releases still loads and reports' '
	cp "$TOP/t/plugins/released-example.js" old.mjs &&
	echo "plugins: [./old.mjs]" >shtest.yaml &&
	run 1 a.sh &&
	says 1 "rule: no-sleep" "at: \"a.sh:4:9\"" "4 | true && sleep 0" &&
	run 1 lint --rules=no-sleep --format=github a.sh &&
	test_grep "a.sh,line=4,col=9,title=no-sleep::" out
'

test_expect_success 'a plugin that is missing, is invalid or throws gives exit status 2' '
	echo "plugins: [./other.cjs]" >shtest.yaml &&
	run 2 a.sh &&
	test_grep "shtest.yaml: cannot load the plugin ../other.cjs." err &&
	echo "module.exports = {}" >other.cjs &&
	run 2 a.sh &&
	test_grep "must be a function" err &&
	echo "module.exports = () => ({ name: \"x\", inspect({ path }) { throw new Error(path + \": no\") } })" >other.cjs &&
	run 2 a.sh &&
	test_grep -x "shtest: a.sh: no" err &&
	run 2 lint a.sh &&
	test_grep -x "shtest: a.sh: no" err &&
	echo "module.exports = () => ({ name: \"x\", inspect: () => ({ findings: [{}] }) })" >other.cjs &&
	run 2 lint a.sh &&
	test_grep "^shtest: a.sh: the plugin .x. must return" err
'

test_done
