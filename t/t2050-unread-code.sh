#!/bin/sh

test_description='scripts that load code which lint cannot read'

. ./lib.sh

test_expect_success 'lint keeps the findings within a test, and says on standard error what it could not check' '
	: >helpers.sh &&
	script a.sh <<-\EOF &&
	for file in "$SHARNESS_TEST_DIRECTORY"/help*.sh; do test ! -f "$file" || . "$file"; done
	test_expect_success counts "echo 3 >expect"
	EOF
	run 0 lint --format=json a.sh &&
	node -e "JSON.parse(fs.readFileSync(0))" <out &&
	test_grep "unread-expectation" out &&
	test_grep "^1 script could not be fully checked .* at a.sh:[0-9]*\.$" err
'

test_expect_success 'the summary of a run also says what lint could not check' '
	run 0 a.sh &&
	test_grep "^# lint: 1 script could not be fully checked .* at a.sh:[0-9]*$" out
'

test_expect_success 'nothing is said if the affected rules are off' '
	run 0 lint --rules=broken-chain a.sh &&
	test_must_be_empty err &&
	run 0 --no-chain-lint a.sh &&
	test_grep ! "fully checked" out
'

test_expect_success 'a file that a test sources is mentioned if it hides a finding' '
	script b.sh <<-\EOF &&
	test_expect_success counts "echo 3 >expect && . ./generated"
	EOF
	run 0 lint b.sh &&
	test_must_be_empty out &&
	test_grep "^1 script could not be fully checked .* at b.sh:" err
'

test_done
