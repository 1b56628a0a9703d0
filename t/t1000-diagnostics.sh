#!/bin/sh

test_description='a failure explains itself on the first run'

. ./lib.sh

test_expect_success 'set up' '
	cat >body <<-\EOF &&
	test_expect_success passes @echo unheard@
	test_expect_success "in a subshell" @
		echo one &&
		(
			echo two >&2 &&
			echo three >/dev/stderr &&
			sh -c "exit 3" &&
			true
		) &&
		true
	@
	test_expect_success "in a loop" @
		for i in 1 2
		do
			true &&
			sh -c "exit $((i * 4 - 4))" || return 1
		done
	@
	test_expect_success "keeps the status" @
		if sh -c "exit 5"; then false; else test $? = 5 && true; fi
	@
	EOF
	tr @ "$SQ" <body | script a.sh
'

for mode in builtin adopt
do
	use_library $mode
	for shell in $SHELLS
	do
		test_expect_success HAVE_$shell "$mode, $shell: a failure shows the command, its position, its status and the output" '
			run 1 a.sh --shell=$shell &&
			says 2 "at: \"a.sh:4:1\"" "command: \"sh -c \\\"exit 3\\\"\"" "command_at: \"a.sh:9:" "status: 3" \
				"trash: \"trash directory.a\"" &&
			sed -n "s/^    > //p" diagnostics >actual &&
			test_write_lines one two three >expect &&
			test_cmp expect actual &&
			says 3 "command_at: \"a.sh:18:" "status: 4" &&
			test_grep -x "ok 4 - keeps the status" out
		'
	done
done

test_expect_success 'the rerun command runs the script up to the test' '
	run 1 a.sh &&
	rerun=$(sed -n "s/^  rerun: \"\(.*\)\"/\1/p" out | head -n 1) &&
	test_expect_code 1 eval "$rerun" >out 2>err &&
	test_grep -x "not ok 2 - in a subshell" out &&
	test_grep "^ok 3 .* SKIP" out
'

test_expect_success 'under prove, failures go to standard error too' '
	test_env HARNESS_ACTIVE=1 run 1 a.sh &&
	test_grep "^#.*a.sh:9:" err
'

test_expect_success 'very long output is cut in the middle' '
	script a.sh <<-\EOF &&
	test_expect_success floods "echo start && yes filler | head -n 3000000 && echo end && false"
	EOF
	run 1 a.sh &&
	says 1 "> start" "> end" "bytes cut" &&
	test $(wc -c <out) -lt 100000
'

test_expect_success 'progress markers never appear in the output' '
	script a.sh <<-\EOF &&
	test_expect_success marked "printf a && printf b && echo c && false"
	EOF
	run 1 a.sh -v &&
	says 1 "> abc" &&
	test_grep -x abc err
'

test_expect_success '-v streams output while the test runs' '
	script a.sh <<-\EOF &&
	test_expect_success waits "echo wai\ting && until grep -q -x waiting ../err; do sleep 0.05 || return 1; done"
	EOF
	run 0 a.sh -v --timeout=20
'

test_done
