#!/bin/sh

test_description='rules that find, in a run, tests that pass for the wrong reason'

. ./lib.sh

# findings FILE: checks that ./out has exactly one warning for each line of the script that ends in "# RULE".
findings () {
	awk '/# [a-z]+-[a-z-]+$/ { print $NF, FILENAME ":" FNR }' "$1" | sort >expect &&
	awk '$2 == "rule:" { rule = $3 } $2 == "at:" && rule { print rule, $3; rule = "" }' out |
	sed 's/:[0-9]*$//' | sort >actual &&
	test_cmp expect actual
}

test_expect_success 'set up a script with one mistake on each marked line' '
	script wrong.sh <<-\EOF
	name=missing.txt tool=no-such-tool helper=test_have_prerq
	echo text >present
	is_clean () {
		! nosuch "$1" # unknown-command
	}
	lacks () {
		test -n "$1" &&
		! grep "$1" "$2" # negated-error
	}
	has_draft () {
		grep draft "$1" # negated-error
	}
	forbids () {
		grep "$1" "$2" && return 1 # negated-error
		return 0
	}
	output_of () { "$@" | cat; }
	test_expect_success substitution "
		true &&
		test -z \"\$(list_erors)\" # unknown-command
	"
	test_expect_success helper "is_clean x"
	test_expect_success pipe "nosuch | sort >actual && test_must_be_empty actual" # unknown-command
	test_expect_success variable "test -z \"\$(\$tool)\"" # unknown-command
	test_expect_success path "./nosuch | cat" # unknown-command
	test_expect_success wrapper "env A=1 nosuch | cat" # unknown-command
	test_expect_success argument "output_of nosuch" # unknown-command
	test_expect_success "no space" "if !test_have_prereq X; then false; fi" # unspaced-negation
	test_expect_success condition "if \$helper X; then false; fi" # unknown-command
	test_expect_success noise "test_seq 20000 && nosuch | cat && test_seq 20000" # unknown-command
	test_expect_success clean-up "test_when_finished true && printf x && nosuch | cat" # unknown-command
	test_expect_success grep "
		! grep draft present &&
		! grep draft \$name && # negated-error
		! grep other present
	"
	test_expect_success pattern "! grep -e \"[\" present" # negated-error
	test_expect_success input "! grep draft <\$name" # negated-error
	test_expect_success cat "! cat \$name | grep draft" # negated-error
	test_expect_success cmp "! cmp present \$name" # negated-error
	test_expect_success diff "test_must_fail diff present \$name" # negated-error
	test_expect_success test_cmp "! test_cmp present \$name" # negated-error
	test_expect_success test "test -f present && ! test 1 \$name 2" # negated-error
	test_expect_success if "if grep draft \$name; then false; fi" # negated-error
	test_expect_success empty "test -z \"\$(grep draft \$name)\"" # negated-error
	test_expect_success equal "test \"\$(grep draft \$name)\" = \"\"" # negated-error
	test_expect_success count "test 0 -eq \$(grep draft \$name | wc -l)" # negated-error
	test_expect_success here-doc "cat >text <<-E
	\$(nosuch) # unknown-command
	E"
	test_expect_success "in a helper" "lacks draft present && lacks draft \$name"
	test_expect_success return "forbids draft \$name"
	test_expect_success "around a helper" "! has_draft \$name"
	test_expect_failure typo "test_path_is_mising x" # unfixable-failure
	test_expect_failure "typo in a wrapper" "test_must_fail nosuch" # unfixable-failure
	cat "$name" | while read -r each # empty-test-loop
	do
		test_expect_success "piped $each" true
	done
	names=$(ls no-directory)
	check () { test_expect_success "listed $1" true; }
	for each in $names; do check "$each"; done # empty-test-loop
	for each in $(sh -c "cat \$0" no-list); do test_expect_success "script $each" true; done # empty-test-loop
	list () { sh -c "echo fatal: no list >&2"; }
	list >items
	while read -r each; do test_expect_success "saved $each" true; done <items # empty-test-loop
	EOF
'

test_expect_success 'set up a script whose errors are all expected, captured, discarded or only text' '
	script right.sh <<-\EOF
	name=missing.txt
	echo text >present
	: >empty
	have_tool () { nosuch --version; }
	probe () { nosuch --version && found=yes; return 0; }
	add_once () { ! grep -q "$1" "$2" && echo "$1" >>"$2"; return 0; }
	add_or_return () { grep -q "$1" "$2" && return; echo "$1" >>"$2"; }
	add_if_absent () { if grep -q "$1" "$2"; then return; fi; echo "$1" >>"$2"; }
	quietly () { "$@" 2>/dev/null; }
	printf "%s\n" "test: all" "grep: add an option" >titles
	shows_and_lacks () { cat "$2" && ! grep "$1" "$2" && ! test -d "$2"; }
	test_expect_success condition "if nosuch; then false; else true; fi && if have_tool; then true; fi"
	test_expect_success "short condition" "probe && add_once a first"
	test_expect_success "plain return" "add_or_return a second && add_if_absent a third"
	test_expect_success fallback "{ nosuch || true; } && test -z \"\$(nosuch || true)\""
	test_expect_success status "test_expect_code 127 nosuch && test_expect_code 2 grep x \$name"
	test_expect_success jump "for each in 1 2; do nosuch && break; done | cat"
	test_expect_success "status read" "{ nosuch; test \$? = 127; }"
	test_expect_success look-up "! type nosuch && ! command -v nosuch"
	test_expect_success captured "{ nosuch | cat; } 2>err && cat err && test -n \"\$(nosuch 2>&1)\""
	test_expect_success "captured and checked" "! no_such_tool 2>err && grep such_tool err"
	test_expect_success discarded "test -z \"\$(quietly nosuch)\" && ! grep -s x \$name && ! grep x \$name 2>/dev/null"
	test_expect_success "captured, then shown" "! grep x \$name 2>err && grep missing err && ! grep x.y present"
	test_expect_success text "! grep x.y present && echo \"grep: present: No such file or directory\" >&2"
	test_expect_success "text from a file" "shows_and_lacks draft titles"
	test_expect_success "another shell" "sh -c \"nosuch; grep x \$name; true\" && ! grep x.y present"
	test_expect_success "a script" "echo nosuch >other.sh && shell=\$SHELL_PATH && \$shell ./other.sh | cat"
	test_expect_success "not a check" "! cat \$name && ! ls \$name && test_must_fail rm \$name"
	test_expect_success "shorter file" "! cmp present empty"
	test_expect_failure breakage "{ nosuch || true; } && grep x \$name"
	test_expect_failure "a file that the program should create" "./generated.sh"
	test_expect_failure "a file that the program should make executable" "./present"
	test_expect_failure "a function that the program should define" ". ./empty && generated_function"
	test_expect_failure "a command that the program names" "tool=\$(cat present) && \$tool"
	cat empty | while read -r each; do test_expect_success "empty $each" true; done
	cat present "$name" | while read -r each; do test_expect_success "partial $each" true; done
	cat "$name" 2>/dev/null | while read -r each; do test_expect_success "optional $each" true; done
	EOF
'

test_expect_success 'an empty loop is not blamed for the error of another command' '
	script other.sh <<-\EOF &&
	list=/dev/null
	cat optional.conf
	sh -c "echo fatal: no such feature >&2; exit 1" || test_set_prereq OLD
	cat "$list" | while read -r each; do test_expect_success "file $each" true; done
	for each in $(sh -c true); do test_expect_success "program $each" true; done
	test_expect_success other true
	EOF
	run 0 other.sh &&
	findings other.sh
'

for shell in $SHELLS
do
	test_expect_success "HAVE_$shell" "$shell: each mistake gets one warning at its line, and nothing else does" '
		run 0 wrong.sh right.sh --shell=$shell &&
		findings wrong.sh
	'
done

for library in adopt fork
do
	test_expect_success "the warnings are the same with the library \"$library\"" '
		test_when_finished "use_library builtin" &&
		use_library $library &&
		sed -E -e "/test_(must|expect_code|cmp|seq)/d" wrong.sh >adopted.sh &&
		run 0 adopted.sh &&
		findings adopted.sh
	'
done

test_expect_success 'the warnings are the same with -x and with --no-explain' '
	# In a pipe, the trace of one command may cut the message of another in two.
	sed -e "/test_expect_success.* | /d" -e /output_of/d wrong.sh >traced.sh &&
	run 0 traced.sh right.sh -x &&
	findings traced.sh &&
	run 0 wrong.sh right.sh --no-explain &&
	findings wrong.sh
'

test_expect_success 'with --strict, each finding is an error' '
	script a.sh <<-\EOF &&
	name=missing.txt
	test_expect_success one "nosuch | cat"
	test_expect_success two "! cmp \$name /dev/null"
	test_expect_failure three "test_path_is_mising x"
	cat $name | while read -r each; do test_expect_success "$each" true; done
	EOF
	run 1 a.sh --strict &&
	verdicts <<-\EOF &&
	not ok 1 - one
	not ok 2 - two
	not ok 3 - three
	not ok 4 - lint: empty-test-loop
	1..4
	EOF
	says 1 "nosuch$SQ was not found" "rule: unknown-command" &&
	says 2 "missing.txt: No such file" "rule: negated-error" &&
	says 3 "can never start to pass" "rule: unfixable-failure" &&
	says 4 "cat: missing.txt" "a.sh:7:"
'

test_expect_success 'shtest.yaml sets the level of each rule' '
	test_when_finished "rm shtest.yaml" &&
	echo "rules: {unknown-command: off, negated-error: error, unfixable-failure: off, empty-test-loop: off}" >shtest.yaml &&
	run 1 a.sh &&
	verdicts <<-\EOF &&
	ok 1 - one
	not ok 2 - two
	not ok 3 - three # TODO known breakage
	1..3
	EOF
	test_grep ! warning out
'

test_expect_success 'a comment disables a rule at the command, at a call of its helper, or at the test' '
	script b.sh <<-\EOF &&
	name=missing.txt
	differs () { ! cmp "$1" /dev/null; }
	test_expect_success one "nosuch | cat # chainlint-disable unknown-command"
	test_expect_success two "
		differs \$name # chainlint-disable negated-error
	"
	# chainlint-disable unfixable-failure
	test_expect_failure three "test_path_is_mising x"
	# chainlint-disable empty-test-loop
	cat $name | while read -r each; do test_expect_success "$each" true; done
	EOF
	run 0 b.sh --strict &&
	test_grep ! warning out
'

test_expect_success 'a run with --suppress-all records the findings, and lint does not prune them' '
	test_when_finished "rm shtest-suppressions.txt" &&
	run 0 a.sh --strict --suppress-all &&
	grep -F "(run)" shtest-suppressions.txt >entries &&
	test_line_count = 4 entries &&
	run 0 lint --strict --prune-suppressions a.sh &&
	run 0 a.sh --strict &&
	test_grep ! -e warning -e prune out err &&
	sed "s/nosuch/other/" a.sh >edited &&
	mv edited a.sh &&
	run 1 a.sh --strict &&
	says 1 "other$SQ was not found"
'

test_expect_success 'a missing command outside the tests is named in full' '
	script c.sh <<-\EOF &&
	name=!test_have_prereq
	if $name X; then true; fi
	test_expect_success one true
	EOF
	run 1 c.sh &&
	says 2 "it calls !test_have_prereq, which is not defined"
'

test_done
