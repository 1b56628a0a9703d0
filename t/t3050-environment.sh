#!/bin/sh

test_description='the built-in library: what a script finds when it starts'

. ./lib.sh

test_expect_success 'test_skip_or_die skips the script, or fails it if the variable is true' '
	script optional.sh <<-\EOF &&
	test_skip_or_die NEED_SERVER "no server here"
	EOF
	run 0 optional.sh &&
	test_grep "^1..0 # SKIP no server here" out &&
	test_env NEED_SERVER=yes run 1 optional.sh &&
	test_grep "no server here" out
'

test_expect_success 'locale, time zone and the like do not depend on the user' '
	script steady.sh <<-\EOF &&
	sh -c "echo \$LANG \$LC_ALL \$TZ \$TERM \$COLUMNS \$PAGER \$EDITOR \$SHARNESS_ORIG_TERM \
		\${CDPATH-no} \${VISUAL-no} \${XDG_CONFIG_HOME-no}" >"$TEST_DIRECTORY/actual"
	test_expect_success one true
	EOF
	test_env LANG=de_DE TZ=Asia/Tokyo TERM=vt100 COLUMNS=7 PAGER=less EDITOR=vi VISUAL=vi \
		CDPATH=/ XDG_CONFIG_HOME=/elsewhere run 0 steady.sh &&
	echo "C C UTC dumb 80 cat : vt100 no no no" >expect &&
	test_cmp expect actual
'

test_expect_success "sharness's variables are exported, and the parent directory is on PATH" '
	mkdir -p project/t &&
	echo "env >\"\$SHARNESS_TEST_DIRECTORY/env\"" | write_script project/tool &&
	script project/t/vars.t <<-\EOF &&
	test_expect_success one true
	test_expect_success two tool
	EOF
	run 0 project/t/vars.t &&
	t=$(pwd -P)/project/t &&
	cat >expect <<-EOF &&
	SHARNESS_BUILD_DIRECTORY=$t/..
	SHARNESS_SRCDIR=$t
	SHARNESS_TEST_DIRECTORY=$t
	SHARNESS_TEST_EXTENSION=t
	SHARNESS_TEST_NB=2
	SHARNESS_TEST_OUTDIR=$t
	SHARNESS_TRASH_DIRECTORY=$t/trash directory.vars
	SHARNESS_VERSION=1.2.1
	EOF
	grep -F -x -f expect project/t/env >actual &&
	test_cmp_sorted expect actual &&
	test_grep "^SHARNESS_TEST_FILE=.*vars.t\$" project/t/env
'

test_expect_success 'a relative build directory is made absolute' '
	mkdir bin &&
	echo true | write_script bin/built &&
	cat >build.sh <<-\EOF &&
	SHARNESS_BUILD_DIRECTORY=bin
	. ./sharness.sh
	test_expect_success "finds it" built
	test_done
	EOF
	run 0 build.sh
'

test_expect_success 'sharness.d/*.sh load in order, and may replace a helper' '
	mkdir -p extended/sharness.d &&
	echo "order=a" >"extended/sharness.d/1 a.sh" &&
	echo "order=\${order}b; test_seq () { echo mine; }" >extended/sharness.d/2.sh &&
	echo "order=wrong" >extended/sharness.d/3.txt &&
	script extended/use.sh <<-\EOF &&
	test_expect_success extended "test \$order = ab && test \$(test_seq 3) = mine"
	EOF
	run 0 extended/use.sh
'

test_expect_success 'an extension may set positional parameters without affecting variables from shtest.yaml' '
	mkdir -p parameters/sharness.d &&
	echo "set -- a/b c d" >parameters/sharness.d/1.sh &&
	echo "env: { TZ: Asia/Tokyo }" >parameters/shtest.yaml &&
	script parameters/use.sh <<-\EOF &&
	test_expect_success zone "test \$TZ = Asia/Tokyo"
	EOF
	run 0 parameters/use.sh
'

test_expect_success 'an extension that fails stops the script, and is named' '
	echo false >extended/sharness.d/4.sh &&
	run 1 extended/use.sh &&
	test_grep "sharness.d/4.sh. ended with status 1" out &&
	test_grep ! "^ok" out
'

test_expect_success 'EXPENSIVE comes from -l or the environment' '
	script long.sh <<-\EOF &&
	test_expect_success EXPENSIVE slow true
	EOF
	test_env GIT_TEST_LONG=false run 0 long.sh &&
	test_grep "SKIP missing EXPENSIVE" out &&
	run 0 -l long.sh &&
	test_grep -x "ok 1 - slow" out &&
	test_env TEST_LONG=1 run 0 long.sh &&
	test_grep -x "ok 1 - slow" out
'

test_expect_success 'a missing prerequisite that is in GIT_TEST_REQUIRE_PREREQ stops the script' '
	test_env GIT_TEST_REQUIRE_PREREQ="PERL EXPENSIVE" run 1 long.sh &&
	test_grep "the prerequisite EXPENSIVE is missing" out
'

for helper in error BUG BAIL_OUT
do
	test_expect_success "$helper ends the script, after its clean-up" '
		script stop.sh <<-EOF &&
		cleanup "echo cleanup >>../$helper.log"
		test_atexit "echo older >>../$helper.log"
		test_atexit "echo newer >>../$helper.log"
		$helper no database
		test_expect_success later true
		EOF
		run 1 stop.sh &&
		test_grep "no database" out &&
		test_grep ! "^ok" out &&
		test_write_lines newer older cleanup >expect &&
		test_cmp expect $helper.log
	'
done

test_expect_success 'cleanup runs even if a test_atexit exits' '
	script exits.sh <<-\EOF &&
	cleanup ">../cleaned"
	test_atexit "exit 3"
	test_expect_success one true
	EOF
	run 1 exits.sh &&
	test_path_is_file cleaned
'

test_expect_success HAVE_bash 'registering clean-up in a subshell is reported as misuse' '
	script subshell.sh <<-\EOF &&
	test_expect_success forgets "! (test_when_finished true)"
	EOF
	run 1 --shell=bash subshell.sh &&
	says 1 "test_when_finished was called in a subshell"
'

test_expect_success 'the library does not redefine any function of the harness' '
	functions () {
		sed -n "s/^[[:space:]]*\([A-Za-z0-9_]*\) *() *{.*/\1/p" "$@"
	} &&
	functions "$TOP"/harness/*.sh >core &&
	functions "$TOP"/harness/lib/*.sh >library &&
	test_grep -x shtest_test core &&
	test_grep -x test_cmp library &&
	test_grep ! -F -x -f core library
'

test_expect_success "calling one helper does not replace the script's own version of another" '
	script own.sh <<-\EOF &&
	test_grep () { echo mine; }
	test_expect_success kept "test_cmp /dev/null /dev/null && test \$(test_grep) = mine"
	EOF
	run 0 own.sh
'

test_expect_success 'each helper works as the first that is called' '
	sed -n "/^shtest_/!s/^\([A-Za-z_]*\)() {.*/\1/p" "$TOP"/harness/lib/*.sh >helpers &&
	test_line_count -gt 40 helpers &&
	script first.sh <<-\EOF &&
	test_expect_success calls "
		for name in $(xargs <../helpers)
		do
			for words in \"\" nowhere \"= 1 true\"
			do
				(\$name \$words) || :
			done >>../said 2>&1 4>&1 || return 1
		done
	"
	EOF
	run 1 first.sh &&
	test_grep "^test_line_count: .true. should be a readable file" said &&
	test_grep ! "shtest_[a-z_]*: .*not found" said
'

for shell in dash busybox yash
do
	test_expect_success HAVE_$shell "$shell: a helper's first call needs no free descriptor" '
		echo "limited () { (ulimit -n 10 && \"\$@\"); }" >limited.sh &&
		script few.sh <<-\EOF &&
		. "$TEST_DIRECTORY/limited.sh"
		test_expect_success works "limited test_must_fail false"
		EOF
		run 0 --shell=$shell few.sh
	'
done

test_expect_success "the script's options and aliases do not affect how helpers are parsed" '
	for line in "set -v" "alias command=\"command \" printf=false"
	do
		script late.sh <<-EOF &&
		$line
		test_expect_success quiet "test_write_lines a >out 2>err && test -s out && ! test -s err"
		EOF
		run 0 late.sh || return 1
	done
'

test_done
