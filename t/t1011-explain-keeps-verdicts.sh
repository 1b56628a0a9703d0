#!/bin/sh

test_description='marks and probes do not change what a script does'

. ./lib.sh

# In the scripts below, @ stands for a single quote.
test_expect_success 'set up' '
	cat >lib-messages.sh <<-\EOF &&
	# A comment and an assignment come before the first command.
	greeting=hello
	complain () {
		test -n "$greeting" &&
		no-such-command "$1"
	}
	whereabouts () { test -n "$1" && echo "${BASH_SOURCE[0]} $LINENO ${FUNCNAME[0]}" && caller; }
	EOF
	cat >lib-loading.sh <<-\EOF &&
	while_loading=$(no-such-command 2>&1)
	unused () { test -n "$1"; }
	EOF
	tr @ "$SQ" <<-\EOF >helpers &&
	command -v local >/dev/null && local=local || local=typeset
	note () { case $2 in scratch) echo "name=$1 argument" ;; *) echo "name=$1" ;; esac >>"$log"; }
	f () { $local name=$1; trap @note "${name-}" "${1-}"@ EXIT; sh -c : "$name"; }
	last () { test -n "$1" && f "$1"; }
	alone () ( f "$1" )
	quick () { $local name=$1; trap @note "${name-}" "${1-}"@ EXIT; test "$1" = other; }
	leaves () { $local name=$1; trap @note "${name-}" "${1-}"@ EXIT; return 3; }
	fatal () { test -n "$1" && : "${unset_variable:?}"; }
	EOF
	cat >commands <<-\EOF &&
	(f scratch)
	(f scratch) >>seen
	( (f scratch) )
	(cd . && f scratch)
	(last scratch)
	alone scratch
	: | f scratch
	: | { : && f scratch; }
	! (! (f scratch))
	! (quick scratch)
	! (: | quick scratch)
	(set -e && quick scratch)
	(set -e && leaves scratch)
	! (: "${unset_variable:?}")
	! (fatal scratch)
	! (set -u && echo "$unset_variable")
	! (readonly r=1 && r=2)
	x=$(fatal scratch)
	EOF
	{
		cat helpers &&
		echo "log=\$TEST_DIRECTORY/actual" &&
		while read -r command
		do
			echo "test_expect_success t $SQ$command$SQ" || return 1
		done <commands
	} | script subshells.sh &&
	{
		cat helpers &&
		echo "log=expect" &&
		echo "body () { eval \"\$1\"; }" &&
		while read -r command
		do
			echo "if body $SQ$command$SQ; then echo ok; else echo not ok; fi" || return 1
		done <commands
	} >plain.sh &&

	tr @ "$SQ" <<-\EOF | script exported.sh &&
	one () { test "$1" = 1 && test "$(echo "$1")" = 1 && sh -c : "$1"; }
	two () { one "$1" || return 4; }
	status () { sh -c "exit $1"; test $? = 3; }
	document () {
		grep -q "$1" <<END &&
	needle
	END
		two 1
	}
	export -f one \
		two
	check () { "$1" "$2" "two 1 && document needle && status 3" && ! "$1" "$2" "status 2" && test_expect_code 4 "$1" "$2" "two 2"; }
	printed () { shell=$1 && shift && env -i PATH="$PATH" "$shell" -c "$(eval "decl""are -f one two status document"); $1"; }
	test_expect_success 1 @for name in status document; do export -f "$name" || return 1; done && check bash -c@
	test_expect_success 2 @check printed bash && check printed sh@
	test_expect_success 3 @set -a && three () { two "$1" && two 1; } && set +a && bash -c "three 1" && ! bash -c "three 2"@
	test_expect_success 4 @two 2@
	EOF

	tr @ "$SQ" <<-\EOF | script names.sh
	. "$TEST_DIRECTORY/lib-loading.sh"
	cd "$TEST_DIRECTORY" && . "$DIRECTORY/lib-messages.sh" && cd "$TRASH_DIRECTORY"
	own () { test -n "$1" && no-such-command; }
	log=$TEST_DIRECTORY/actual
	test_expect_success 1 @echo "$while_loading" >"$log" && ! complain x 2>>"$log" && ! own x 2>>"$log"@
	test_expect_success 2 @test -z "${BASH_VERSION-}" || whereabouts x >>"$log"@
	test_expect_success 3 @complain x@
	test_expect_success 4 @own x@
	EOF
'

for library in builtin adopt
do
	for shell in $SHELLS
	do
		test_expect_success HAVE_$shell "$library, $shell: traps, local variables and fatal errors in subshells are as in a plain script" '
			use_library $library &&
			rm -f expect actual &&
			case $shell in busybox) plain="busybox sh" ;; zsh) plain="zsh --emulate sh" ;; *) plain=$shell ;; esac &&
			$plain ./plain.sh >plain.verdicts &&
			run 1 subshells.sh --shell=$shell &&
			sed -n -E "s/^((not )?ok) .*/\1/p" out >shtest.verdicts &&
			test_cmp plain.verdicts shtest.verdicts &&
			test_cmp expect actual
		'

		test_expect_success HAVE_$shell "$library, $shell: error messages name the real files" '
			case $library in builtin) directory=$PWD ;; *) directory=. ;; esac &&
			test_env DIRECTORY="$directory" run 1 names.sh --shell=$shell --no-chain-lint --no-explain &&
			mv actual expect &&
			test_env DIRECTORY="$directory" run 1 names.sh --shell=$shell --no-chain-lint &&
			test_grep no-such-command actual &&
			test_cmp expect actual &&
			{ test $shell = yash || { says 3 "lib-messages.sh:5:1 in complain" && says 4 "in own"; }; }
		'
	done

	test_expect_success HAVE_bash "$library: a function with probes works in another shell" '
		test_when_finished "use_library builtin" &&
		echo "test_expect_code () { want=\$1; shift; \"\$@\"; test \$? = \$want; }" >expect-code.sh &&
		sed "2r expect-code.sh" exported.sh >e.sh &&
		run 1 e.sh --shell=bash --no-chain-lint &&
		verdicts <<-\EOF &&
		ok 1 - 1
		ok 2 - 2
		ok 3 - 3
		not ok 4 - 4
		1..4
		EOF
		says 4 "in one: test" "in two: one"
	'
done

test_done
