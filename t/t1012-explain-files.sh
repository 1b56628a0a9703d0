#!/bin/sh

test_description='a failure names the real path of an expected file, and shows the file that jq read'

. ./lib.sh

test_lazy_prereq HAVE_jq 'command -v jq'

mkdir -p t/data
echo wanted >'t/data/a b'
echo unrelated >t/expect
script t/diffs.sh <<\EOF
echo got >actual
test_expect_success relative 'test_cmp "../data/a b" actual'
test_expect_success absolute 'test_cmp "$TEST_DIRECTORY/../t/data/a b" actual'
test_expect_success subdirectory 'mkdir sub && (cd sub && test_cmp "../../data/a b" ../actual)'
test_expect_success link 'ln -s "../data/a b" link && test_cmp link actual'
test_expect_success 'in the trash directory' 'echo own >expect && (cd sub && test_cmp ../expect ../actual)'
EOF

test_expect_success 'a diff names an expected file by its path from the working directory' '
	run 1 t/diffs.sh &&
	for number in 1 2 3 4
	do
		says $number "> --- t/data/a b" || return 1
	done &&
	says 5 "> --- ../expect"
'

script jq.sh <<\EOF
echo '{"count": 1}' >out.json
test_expect_success operand 'jq -e --arg n 2 ".count == \$n" out.json'
test_expect_success redirect 'jq -e .missing <out.json'
test_expect_success compared 'test "$(jq .count out.json)" = 2'
EOF

test_expect_success HAVE_jq 'a failed jq shows the file that it read' '
	run 1 jq.sh &&
	for number in 1 2 3
	do
		says $number "out.json (1 line)" "{\"count\": 1}" || return 1
	done
'

test_done
