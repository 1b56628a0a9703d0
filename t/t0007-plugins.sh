#!/bin/sh

test_description='plugins, by way of the example in docs/'

. ./lib.sh

test_expect_success "the example's finding fails the test that sleeps, beside chainlint's" '
	cp "$TOP/docs/example-plugin.js" no-sleep.mjs &&
	echo "plugins: [./no-sleep.mjs]" >shtest.yaml &&
	script a.sh <<-\EOF &&
	test_expect_success naps "
		true && sleep 0
	"
	test_expect_success flawed "true; true"
	test_expect_success sound true
	EOF
	run 1 a.sh &&
	says 1 "rule: no-sleep" "at: \"a.sh:4:9\"" "4 | true && sleep 0" &&
	says 2 "rule: broken-chain" &&
	test_grep -x "ok 3 - sound" out &&
	run 0 a.sh --no-chain-lint
'

test_expect_success 'shtest.yaml sets the level of its rule' '
	echo "rules: { no-sleep: warn, broken-chain: off }" >>shtest.yaml &&
	run 0 a.sh &&
	test_grep "^#.*wait for the event" out
'

test_expect_success 'a plugin that is missing, misshapen or throws is exit status 2' '
	echo "plugins: [./other.cjs]" >shtest.yaml &&
	run 2 a.sh &&
	test_grep "shtest.yaml: cannot load the plugin ../other.cjs." err &&
	echo "module.exports = {}" >other.cjs &&
	run 2 a.sh &&
	test_grep "must be a function" err &&
	echo "module.exports = () => ({ name: \"x\", inspect({ path }) { throw new Error(path + \": no\") } })" >other.cjs &&
	run 2 a.sh &&
	test_grep -x "shtest: a.sh: no" err
'

test_done
