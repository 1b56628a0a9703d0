#!/bin/sh

test_description='a script sees what it would see without shtest'

. ./lib.sh

test_lazy_prereq PROC 'test -r /proc/self/environ'

test_expect_success PROC,HAVE_bash 'the environment of a script differs only as docs/reference/environment.md says' '
	mkdir see &&
	cat >see/a.sh <<-\EOF &&
	#!/usr/bin/env bash
	see () {
		env -0 | tr "\n\0" " \n" | sed "s/^/variable /"
		echo "name $0"
		echo "arguments $*"
		echo "directory $PWD $(pwd -P)"
		echo "umask $(umask)"
		echo "options $-"
		ulimit -S -a | sed "s/^\([a-z -]*[a-z]\) *(.*) /limit \1=/"
		sed -n "s/^SigIgn:/signals ignored=/p; s/^SigBlk:/signals blocked=/p" /proc/self/status
		echo "descriptors $(ls /proc/self/fd | xargs)"
		test ! -s /dev/stdin || echo "input a file"
	}
	see "$@" >../seen
	. ./test-lib.sh
	test_expect_success passes true
	test_done
	EOF
	echo "exit 0" >see/test-lib.sh &&
	observe () (
		cd see && umask 027 && ulimit -S -n 200 && ulimit -S -c 0 && trap "" USR2 &&
		env "ODD=$(printf "caf\351\n\t.")" a.b-c=d "BASH_FUNC_f%%=() { :; }" EMPTY= HARNESS_ACTIVE=1 "$@" <a.sh 8<a.sh >&2 &&
		LC_ALL=C sort ../seen
	) &&
	observe bash ./a.sh one "two three" >direct &&
	rm see/test-lib.sh &&
	observe node "$SHTEST" a.sh -- one "two three" >under-shtest &&
	# An old bash clears OLDPWD as it starts.
	{ OLDPWD=/ bash -c "test -n \"\$OLDPWD\"" || echo "variable OLDPWD" | LC_ALL=C sort -o under-shtest - under-shtest; } &&
	LC_ALL=C comm -3 direct under-shtest | LC_ALL=C sed -E "s/^	//; s/=.*//; s/^(descriptors|input) .*/\1/" | sort -u >actual &&
	sed -n "/^## What differs/,/^## /s/^| \([^|]*\) |.*/\1/p" "$TOP/docs/reference/environment.md" |
	sed "1d; /^options\$/d; s/\`//g" | tr , "\n" | sed "s/^ //; s/^[A-Z_]*\$/variable &/" | sort -u >expect &&
	test_cmp expect actual
'

for mode in builtin adopt
do
	use_library $mode

	test_expect_success PROC,HAVE_bash "$mode: non-UTF-8 variables and exported functions reach a test" '
		script a.sh <<-\EOF &&
		test_expect_success bytes "test \"\$V\" = \"\$(printf caf\\\\351)\""
		test_expect_success function f
		EOF
		V=$(printf "caf\351") bash -c "f () { :; }; export -f f; exec node \"\$SHTEST\" a.sh --shell=bash"
	'

	test_expect_success PROC "$mode: a script runs in a working directory whose name is not UTF-8" '
		odd=$(printf "$mode-caf\351") &&
		mkdir -p "$odd/t" &&
		(
			cd "$odd/t" &&
			use_library $mode &&
			script t1.sh <<-\EOF &&
			test_expect_success here "test \"\$PWD\" = \"\$WANTED\" && test -f ../fixed"
			EOF
			cd .. &&
			export WANTED="$(pwd -P)/t/trash directory.t1" &&
			run 1 &&
			says 1 "trash: \"t/trash directory.t1\"" "test -f ../fixed" &&
			>t/fixed &&
			run 0 &&
			test_path_is_missing "$WANTED"
		)
	'

	test_expect_success PROC "$mode: every output file can be rewritten in a directory whose name is not UTF-8" '
		(
			cd "$odd" &&
			echo "test_expect_success sound true" | script t/t1.sh &&
			echo "test_expect_success flawed \"true; true\"" | script t/t2.sh &&
			run 1 --junit=run.xml --write-junit-xml &&
			run 0 lint --suppress-all &&
			run 0 --junit=run.xml --write-junit-xml &&
			test_must_be_empty err &&
			test_stdout_line_count = 2 grep -h "<?xml" run.xml t/out/TEST-t2.xml &&
			run 0 lint --fix --prune-suppressions &&
			test_grep "true && true" t/t2.sh &&
			test_grep ! t2.sh shtest-suppressions.txt
		)
	'

	test_expect_success "$mode: variables from shtest.yaml override those that the library resets" '
		mkdir $mode &&
		(
			cd $mode &&
			use_library $mode &&
			{ test $mode = builtin || echo "export PAGER=cat LC_ALL=C; unset VISUAL" >>test-lib.sh; } &&
			echo "env: {PAGER: more, VISUAL: vi, LANG: POSIX}" >shtest.yaml &&
			script a.sh <<-\EOF &&
			test_expect_success sees "test \"\$(sh -c \"echo \\\$PAGER,\\\$VISUAL,\\\${LC_ALL:-\\\$LANG}\")\" = more,vi,POSIX"
			EOF
			run 0 a.sh
		)
	'

	test_expect_success "$mode: --keep-cwd and the keep-cwd key start a script in the caller's directory" '
		mkdir -p source-$mode build-$mode &&
		(cd source-$mode && use_library $mode) &&
		cat >source-$mode/a.t <<-\EOF &&
		start=$PWD
		. "$(dirname "$0")/test-lib.sh"
		test_expect_success here "test -f \"$start/built\" && test -f ../built && test $0 = ../source-$MODE/a.t"
		test_done
		EOF
		(
			cd build-$mode &&
			>built &&
			export MODE=$mode &&
			run 1 ../source-$mode/a.t &&
			run 0 ../source-$mode/a.t --keep-cwd &&
			echo "keep-cwd: true" >../source-$mode/shtest.yaml &&
			run 0 ../source-$mode/a.t
		)
	'

	for shell in $SHELLS
	do
		test_expect_success HAVE_$shell "$mode: $shell is known under the name sh" '
			mkdir -p as-$shell &&
			ln -sf "$(command -v $shell)" as-$shell/sh &&
			script a.sh <<-\EOF &&
			test_expect_success passes "exec 9>f"
			test_expect_success fails "true && false"
			EOF
			run 1 a.sh --shell="$PWD/as-$shell/sh" &&
			test_grep -x "ok 1 - passes" out &&
			says 2 "command: \"false\"" &&
			test_grep -x "1\.\.2" out
		'
	done
done

test_expect_success HAVE_dash 'a version variable inherited from another shell is ignored' '
	test_env BASH_VERSION=5.2 ZSH_VERSION=5.9 "KSH_VERSION=@(#)MIRBSD KSH" run 1 a.sh --shell=dash &&
	says 2 "command: \"false\""
'

test_expect_success 'a launcher that fails to start is reported with the reason' '
	mkdir -p copy/dist &&
	cp "$TOP"/dist/*.cjs copy/dist &&
	test_env SHTEST="$PWD/copy/dist/shtest.cjs" run 2 a.sh &&
	test_grep "cannot start the launcher.*harness/launcher.sh" err
'

test_lazy_prereq HIDDEN_PROC 'unshare -rm sh -c "mount -t tmpfs none /proc && node -e 0"'

test_expect_success HIDDEN_PROC 'without /proc, a time limit runs ps only after a job has started, and does not end that job' '
	use_library builtin &&
	mkdir bin real-proc &&
	write_script bin/ps <<-EOF &&
	echo >>"$PWD/ps-calls"
	exec unshare -m sh -c "mount --rbind \"$PWD/real-proc\" /proc && exec $(command -v ps) \"\\\$@\"" ps "\$@"
	EOF
	script a.sh <<-\EOF &&
	for round in $(test_seq 20); do test_expect_success "round $round" true; done
	test_expect_success "has not needed ps" "test ! -e ../ps-calls && { sleep 60 & } && daemon=\$!"
	test_expect_success hangs "sleep 61"
	test_expect_success "still has the daemon" "kill \$daemon"
	EOF
	PATH=$PWD/bin:$PATH test_expect_code 1 unshare -rm sh -c \
		"mount --rbind /proc real-proc && mount -t tmpfs none /proc && exec node \"\$SHTEST\" a.sh --timeout=2" >out &&
	test_stdout_line_count = 1 grep "^not ok" out &&
	says 22 "timed out after 2 s" &&
	test_grep "^ok 23" out
'

test_done
