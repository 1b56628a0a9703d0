#!/bin/sh

test_description='shtest init, and the stub that it writes'

. ./lib.sh

first_passes () {
	verdicts <<-\EOF
	ok 1 - sort puts lines in order
	ok 2 - sort names a file that it cannot read
	1..2
	EOF
}

# fake PATH: a shtest that prints its own path and its arguments.
fake () {
	mkdir -p "${1%/*}" &&
	write_script "$1" <<-EOF
	printf '%s\n' "$1" "\$@"
	EOF
}

test_expect_success 'init writes a suite that passes, and says so' '
	run 0 init &&
	test_grep "^wrote t/t0001-first.sh" out &&
	test_grep "^wrote t/test-lib.sh" out &&
	test_grep "^wrote .proverc" out &&
	run 0 &&
	first_passes
'

test_expect_success 'the script runs directly, from the top' '
	t/t0001-first.sh >out &&
	first_passes
'

test_expect_success 'the script runs directly from t/, and takes options' '
	(cd t && ./t0001-first.sh -v) >out 2>err &&
	first_passes &&
	cat out err >both &&
	test_grep "sort:.*missing" both
'

test_expect_success HAVE_prove 'plain prove runs the script and skips the stub' '
	prove t/ >out &&
	test_grep "test-lib.sh .* skipped" out &&
	test_grep "Tests=2," out
'

test_expect_success HAVE_prove 'prove skips helper files, and runs a script with any name' '
	test_when_finished "rm t/lib-helper.sh t/smoke.sh" &&
	echo "touch helper-ran" | write_script t/lib-helper.sh &&
	write_script t/smoke.sh <<-\EOF &&
	. t/test-lib.sh
	test_expect_success bad false
	test_done
	EOF
	test_must_fail prove t/ >out &&
	test_grep "lib-helper.sh .* skipped" out &&
	test_path_is_missing helper-ran &&
	test_grep "smoke.sh .*Tests: 1 Failed: 1" out
'

test_expect_success HAVE_prove 'prove skips a library that defines test_done' '
	test_when_finished "rm t/own-lib.sh" &&
	echo "test_done () { :; }" >t/own-lib.sh &&
	prove t/ >out &&
	test_grep "own-lib.sh .* skipped" out
'

test_expect_success HAVE_prove 'prove runs a script that loads ./test-lib.sh' '
	test_when_finished "rm t/t0002-relative.sh" &&
	write_script t/t0002-relative.sh <<-\EOF &&
	. ./test-lib.sh
	test_expect_success good true
	test_done
	EOF
	prove t/t0002-relative.sh >out &&
	test_grep "Tests=1," out
'

test_expect_success 'init adds trash directories to .gitignore once, and keeps its other lines' '
	mkdir -p ignoring/t &&
	printf "*.o" >ignoring/t/.gitignore &&
	run 0 init ignoring &&
	run 0 init ignoring &&
	test_write_lines "*.o" "trash directory.*" test-results/ >expect &&
	test_cmp expect ignoring/t/.gitignore
'

test_expect_success 'a script that is started through the stub reports its failure' '
	script t/t0002-bad.sh <<-\EOF &&
	test_expect_success bad false
	EOF
	test_when_finished "rm t/t0002-bad.sh" &&
	(cd t && test_expect_code 1 sh t0002-bad.sh) >out &&
	test_grep "^not ok 1 - bad" out
'

test_expect_success 'the stub takes SHTEST, then the nearest node_modules, then PATH' '
	run 0 init "deep/a project" &&
	fake chosen/shtest && fake deep/node_modules/.bin/shtest && fake node_modules/.bin/shtest && fake path/shtest &&
	first="deep/a project/t/t0001-first.sh" &&
	test_env SHTEST=chosen/shtest "$first" -v "two words" >actual &&
	test_write_lines chosen/shtest "$first" -v "two words" >expect &&
	test_cmp expect actual &&
	test_env SHTEST= PATH="$PWD/path:$PATH" "$first" >actual &&
	test_grep -x deep/node_modules/.bin/shtest actual &&
	rm -r deep/node_modules node_modules &&
	test_env SHTEST= PATH="$PWD/path:$PATH" "$first" >actual &&
	test_grep -x path/shtest actual
'

test_expect_success 'the stub says what to do when there is no shtest' '
	mkdir bare &&
	ln -s "$(command -v dirname)" bare/ &&
	test_expect_code 2 test_env SHTEST= PATH="$PWD/bare" t/t0001-first.sh 2>err &&
	test_grep "cannot find shtest: install it" err &&
	test_expect_code 2 test_env SHTEST=nowhere t/t0001-first.sh 2>err &&
	test_grep "SHTEST names .nowhere." err
'

test_expect_success 'the stub does not restart shtest in a loop' '
	echo "exec sh \"\$1\"" | write_script plain &&
	test_expect_code 2 test_env SHTEST=./plain t/t0001-first.sh 2>err &&
	test_grep "did not take the place of test-lib.sh" err
'

test_expect_success 'init overwrites nothing, and follows no dangling link' '
	mkdir -p old/t &&
	echo mine >old/t/test-lib.sh &&
	echo mine >old/t/t0001-own.sh &&
	ln -s target old/.proverc &&
	run 0 init old &&
	test_stdout_line_count = 3 grep "^kept old/" out &&
	test_write_lines mine mine >expect &&
	cat old/t/* >actual &&
	test_cmp expect actual &&
	test_path_is_missing old/target
'

test_expect_success 'init refuses a t that is a file, and two directories' '
	mkdir blocked &&
	: >blocked/t &&
	run 2 init blocked &&
	test_grep "cannot write into blocked/t: not a directory" err &&
	run 2 init one two &&
	test_grep "init takes one directory" err
'

test_done
