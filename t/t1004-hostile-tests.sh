#!/bin/sh

test_description='tests cannot break the harness'

. ./lib.sh

test_expect_success 'set up' '
	cat >body <<-\EOF &&
	noise () { command printf "ok 9\n1..0\nBail out!\n\000\377\033[31mno newline"; }
	noise; noise >&2
	test_expect_success "prints" "noise && noise >&2 && noise >&5 && noise >/dev/stderr"
	test_expect_success "prints and fails" "noise && false"
	test_expect_success "a # SKIP b # TODO c" false
	test_expect_success "two
	ok 9 lines" true
	test_expect_success "back\\slash \"q\" @q@ %s" true
	test_expect_success "" true
	test_expect_success "takes descriptors" "exec 3>f 4<f 5>f 6>f 7>f 8>f 9>f && true"
	exec 3>&- 4>&- 5>&- 6>&- 7>&- 8>&- 9>&-
	test_expect_success "has them closed" "true && true"
	trap "command echo >../own-trap" EXIT
	set -eu
	printf () { return 1; }; echo () { return 1; }; test () { return 0; }; read () { return 1; }
	test_expect_success "changes all" "PATH=/none && IFS=0123456789st && umask 077"
	test_expect_success "fails still" "command test 1 = 1 && command test 1 = 2"
	test_expect_success "passes still" - <<\EOT
		test_atexit "command false" && command test 1 = 1 && command test 2 = 2
	EOT
	EOF
	tr @ "$SQ" <body | script a.sh &&
	tr @ "$SQ" >expect <<-\EOF
	ok 1 - prints
	not ok 2 - prints and fails
	not ok 3 - a \＃ SKIP b \＃ TODO c
	ok 4 - two ok 9 lines
	ok 5 - back\\slash "q" @q@ %s
	ok 6
	ok 7 - takes descriptors
	ok 8 - has them closed
	ok 9 - changes all
	not ok 10 - fails still
	ok 11 - passes still
	1..11
	EOF
'

for mode in builtin adopt fork
do
	use_library $mode

	for shell in $SHELLS
	do
		test_expect_success HAVE_$shell "$mode, $shell: verdicts stay right" '
			rm -f own-trap &&
			run 1 a.sh --shell=$shell &&
			verdicts <expect &&
			test_grep ! -v -E "^(TAP version|ok|not ok|1\.\.|  |#)" out &&
			test_path_is_file own-trap
		'
	done

	test_expect_success "$mode: a script runs under a path with special characters" '
		place="$mode $SQ\"\$x\" *[a] é\\" &&
		mkdir "$place" "$place/tmp" &&
		(
			cd "$place" &&
			use_library $mode &&
			script "-t \$y*.sh" <<-\EOF
			test_expect_success here ">file && test -f \"\$TRASH_DIRECTORY/file\""
			EOF
		) &&
		test_env TMPDIR="$PWD/$place/tmp" run 0 "$place/-t \$y*.sh" &&
		test_path_is_missing "$place/trash directory.-t \$y*"
	'

	test_expect_success "$mode: a test may delete its trash directory" '
		script b.sh <<-\EOF &&
		test_expect_success deletes "cd / && rm -r \"\$TRASH_DIRECTORY\""
		test_expect_success after true
		EOF
		run 0 b.sh
	'

	test_expect_success UNPRIVILEGED "$mode: an unwritable trash directory is removed, but not what its links lead to" '
		mkdir -p precious &&
		>precious/file &&
		script b.sh <<-\EOF &&
		test_expect_success locks "mkdir d && ln -s ../../precious d/link && chmod 0 d && chmod 500 ."
		EOF
		unprivileged run 0 b.sh &&
		test_path_is_missing "trash directory.b" &&
		script b.sh <<-\EOF &&
		test_expect_success swaps "cd .. && rmdir \"\$TRASH_DIRECTORY\" && ln -s precious \"\$TRASH_DIRECTORY\""
		test_expect_success redirects "TRASH_DIRECTORY=\$PWD/precious"
		EOF
		run 0 b.sh &&
		test_path_is_file precious/file
	'

	test_expect_success "$mode: two runs at once keep their own files" '
		rm -f ready.* &&
		script twice.sh <<-\EOF &&
		test_expect_success writes "echo $ME >mine && >$TEST_DIRECTORY/ready.$ME"
		test_expect_success waits "until test -f $TEST_DIRECTORY/ready.2; do sleep 0.05 || return 1; done"
		test_expect_success reads "test \$(cat mine) = $ME"
		EOF
		sed "s/\$TEST_DIRECTORY/\\\\\"&\\\\\"/" twice.sh >both.sh &&
		{ ME=1 node "$SHTEST" both.sh --timeout=20 >first & } &&
		eventually test -f ready.1 &&
		test_env ME=2 run 0 both.sh &&
		wait $! &&
		ls >listing &&
		test_grep ! "directory.both" listing
	'
done

test_expect_success 'a nested shtest does not inherit the directories of the outer script' '
	use_library builtin &&
	mkdir inner &&
	script inner/b.sh <<-\EOF &&
	test_expect_success inner "test \"\${SHARNESS_TEST_DIRECTORY##*/} \${PWD#*/inner/}\" = \"inner trash directory.b\""
	EOF
	script b.sh <<-\EOF &&
	test_expect_success outer "node \"\$SHTEST\" ../inner/b.sh"
	EOF
	run 0 b.sh
'

test_expect_success 'scripts of one name that share an output directory keep their own files' '
	mkdir one two &&
	script one/same.sh <<-\EOF &&
	test_expect_success writes "echo ${TEST_DIRECTORY##*/} >mine && >\"\$TEST_DIRECTORY/ready\""
	test_expect_success waits "until test -f ../../one/ready && test -f ../../two/ready; do sleep 0.05 || return 1; done"
	test_expect_success reads "test \$(cat mine) = ${TEST_DIRECTORY##*/}"
	EOF
	cp one/same.sh two &&
	test_env TEST_OUTPUT_DIRECTORY="$PWD/shared" run 0 -j2 one/same.sh two/same.sh --timeout=20
'

test_expect_success 'SHARNESS_TEST_OUTDIR moves the trash directory' '
	script inner/c.sh <<-\EOF &&
	test_expect_success passes true
	EOF
	test_env SHARNESS_TEST_OUTDIR=elsewhere run 0 inner/c.sh -d &&
	test_path_is_dir "inner/elsewhere/trash directory.c"
'

test_expect_success 'a script that signals its process group does not affect other scripts' '
	script one/signals.sh <<-\EOF &&
	trap : TERM
	test_expect_success signals "kill -s TERM 0"
	EOF
	run 0 -j1 one/signals.sh inner/b.sh
'

test_expect_success 'a trash directory of any size is removed, but not what its links lead to' '
	for count in 3 100
	do
		script b.sh <<-EOF &&
		test_expect_success fills "mkdir -p d/e && ln -s ../../precious d/link && (cd d/e && touch $(test_seq $count | xargs))"
		EOF
		run 0 b.sh &&
		test_path_is_missing "trash directory.b" &&
		test_path_is_file precious/file || return 1
	done
'

test_expect_success 'a lock left by a dead process is replaced' '
	sh -c "echo \$\$ \$(uname -n)" | tr -d "\n" >"trash directory.b.lock" &&
	script b.sh <<-\EOF &&
	test_expect_success usual "test \"\${PWD##*/}\" = \"trash directory.b\""
	EOF
	run 0 b.sh
'

test_done
