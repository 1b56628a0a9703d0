#!/bin/sh

test_description='a test whose quotes or arguments are wrong is never skipped or ok'

. ./lib.sh

for library in builtin adopt
do
	test_expect_success "$library: each is one failure, with its cause" - <<-\EOT
	use_library $library &&
	script a.sh <<-\EOF &&
	test_expect_success 'greets the user' ' echo 'hello world' >actual && false '
	test_expect_success 'edits' ' echo a >f && sed -e 's/a/b/;s/c/d/' f && false '
	test_expect_failure "known" "echo "a b" && false"
	test_expect_success A B 'too many' 'true'
	test_expect_success 'too few'
	test_expect_success 'harmless' ' echo 'word' >actual '
	EOF
	run 1 a.sh &&
	test "$(grep -c '^not ok [1-5] ' out)" = 5 &&
	test_grep '^ok 6 - harmless$' out &&
	test_grep ! -e SKIP -e TODO out &&
	says 1 'rule: stray-quote' 'an apostrophe ends the body early' 'at: "a.sh:3:46"' &&
	says 2 'rule: stray-quote' &&
	says 3 'a double quote ends the body early' &&
	says 4 'rule: argument-count' &&
	says 5 'rule: argument-count' &&
	test_grep ! '^not ok .* - too many$' out
	EOT
done

test_expect_success HAVE_bash 'so is a body of which bash makes two arguments' - <<\EOT
	script a.sh <<-\EOF &&
	test_expect_success braces ' echo '{a,b}' && false '
	EOF
	run 1 --shell=bash a.sh &&
	says 1 'rule: stray-quote' &&
	test_grep '^1\.\.1$' out
EOT

test_expect_success 'lint suggests a fix, and --fix leaves a body that is cut short' - <<\EOT
	script a.sh <<-\EOF &&
	test_expect_success 'edits' 'a; sed 's/a/b/;s/c/d/' f; b'
	EOF
	cp a.sh before &&
	run 1 lint --fix --format=caret a.sh &&
	test_grep -F "write '\\'' for it" out &&
	test_cmp before a.sh
EOT

test_done
