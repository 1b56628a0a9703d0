#!/bin/sh

test_description='Each t/chainlint/NAME.test is annotated as NAME.expect says; "make expect" refreshes those'

. ./lib.sh

for path in "$TEST_DIRECTORY"/chainlint/*.test
do
	name=$(basename "$path" .test)
	test_expect_success "$name.test gets its marks" '
		cp "$path" . &&
		run 1 lint --emit-all "$name.test" &&
		test_cmp "${path%.test}.expect" out
	'
done

test_done
