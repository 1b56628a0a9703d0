#!/bin/sh

test_description='shtest audit: options, reports and exit statuses'

. ./lib-audit.sh

test_expect_success 'set up' - <<\END
	script t1-sound.sh <<-\EOF &&
	test_expect_success sound 'prog a'
	EOF
	script t2-piped.sh <<-\EOF
	test_expect_success other 'prog a'
	test_expect_success 'in a pipe' '
	prog "100%" | sort >actual
	'
	EOF
END

test_expect_success 'the status is 0 with no finding, and 2 if the program is never called' '
	audit 0 --program=prog t1-sound.sh &&
	test_must_be_empty out &&
	summary "1 test and 1 call: 1 crash noticed, 0 lost; 0 tests" &&
	audit 2 --program=prog --program=porg t1-sound.sh &&
	test_grep "no test was seen to call .porg.;" err &&
	audit 2 t1-sound.sh &&
	test_grep -e --program=NAME err &&
	audit 2 --program=prog --format=xml t1-sound.sh &&
	test_grep ! Audited err
'

test_expect_success 'a test that fails anyway is named, and the status is 1' - <<\END
	script fails.sh <<-\EOF &&
	test_expect_success broken 'prog a | false'
	test_expect_success unchained 'prog a; prog b'
	EOF
	audit 1 --program=prog fails.sh &&
	test_must_be_empty out &&
	test_grep "^fails.sh: test 1 'broken' fails with no crash" err &&
	test_grep "^fails.sh: test 2 'unchained' fails with no crash: missing '&&'" err
END

for format in annotated caret sarif github
do
	test_expect_success "a finding has its title, place, arguments and fix: $format" '
		audit 1 --program=prog --format=$format t2-piped.sh &&
		test_grep "in a pipe" out &&
		test_grep -E "^5 |t2-piped.sh:5:1|startLine.:5,|line=5," out &&
		test_grep "prog 100%.*shtest lint --fix" out
	'
done

test_expect_success 'the fix command in a finding fixes the line' '
	cp t2-piped.sh fixed.sh &&
	audit 1 --program=prog fixed.sh &&
	eval "$(sed -n "s/.*fix it with: \(.*\))?!.*/\1/p" out)" &&
	audit 0 --program=prog fixed.sh
'

test_expect_success '--jobs, --shard, --run and shtest.yaml apply to an audit' '
	test_when_finished "rm shtest.yaml" &&
	echo "programs: [prog]" >shtest.yaml &&
	audit 1 --jobs=2 . &&
	summary "3 tests and 3 calls: 2 crashes noticed, 1 lost; 0 tests" &&
	audit 0 --shard=1/2 . &&
	audit 1 --shard=2/2 . &&
	audit 0 --run=other t2-piped.sh &&
	summary "1 test and 1 call: 1 crash noticed, 0 lost; 0 tests"
'

test_expect_success 'a comment silences the call, or the call of its helper' - <<\END
	script comments.sh <<-\EOF &&
	helper () { prog "$1" | cat; }
	test_expect_success comments '
	prog a | cat && # chainlint-disable lost-crash
	# chainlint-disable lost-crash
	helper b &&
	helper c
	'
	EOF
	audit 1 --program=prog --format=json comments.sh &&
	echo "comments: prog c at 3 8" | lost
END

test_expect_success 'findings can be suppressed, and only a complete audit prunes suppressions' '
	audit 0 --program=prog --suppress-all t2-piped.sh &&
	audit 0 --program=prog t2-piped.sh &&
	test_grep "1 finding suppressed" err &&
	run 0 lint --prune-suppressions t2-piped.sh &&
	audit 0 --program=prog --prune-suppressions --run=1 t2-piped.sh &&
	test_grep lost-crash shtest-suppressions.txt &&
	cp fixed.sh t2-piped.sh &&
	audit 0 --program=prog --prune-suppressions t2-piped.sh &&
	test_grep ! lost-crash shtest-suppressions.txt
'

test_expect_success 'the error does not blame --program if no test could be audited' - <<\END
	script held.sh <<-\EOF &&
	exec 9>log
	test_expect_success held 'prog a'
	EOF
	audit 2 --program=prog held.sh &&
	test_grep "call 'prog'; every test .* could not be audited" err
END

test_done
