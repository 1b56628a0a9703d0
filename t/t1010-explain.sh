#!/bin/sh

test_description='a failure shows its values, its files and the helpers that led to it'

. ./lib.sh

# lacks NUMBER TEXT...: the diagnostics of that test in ./out hold none of the texts.
lacks () {
	says "$1" 'message:' &&
	shift &&
	for lacks_text
	do
		test_grep ! -F -e "$lacks_text" diagnostics || return 1
	done
}

test_expect_success 'set up' '
	cat >lib-list.sh <<-\EOF &&
	check_count () {
		n=$(wc -l <"$1" | tr -d " ") &&
		test "$n" -eq "$2"
	}
	EOF
	cat >body <<-\EOF &&
	. "$TEST_DIRECTORY"/lib-list.sh
	outer () { for i in a b; do check_count "$1" 3 || return 1; done; }
	is_one () { test "$1" = one; }
	moves () { cd sub && v=changed && echo why >&2 && eval false; }
	test_expect_success 1 @a="" b="x " && test "$a" = "$b$(printf "\r\ny")"@
	test_expect_success 2 @n=1 && [ $((n += 1)) = "$(echo x >>count; cat count)" ]@
	test_expect_success 3 @v="a b" && (w=inner && sh -c "exit 3" "$v" "$w" "${nothing-}")@
	test_expect_success 4 @for i in 1 2 3; do (test -f count && test $((i * i)) -lt 4) || return 1; done@
	test_expect_success 5 @mkdir sub && echo outer >out && test_when_finished "rm sub/out" &&
		(cd sub && echo inner >out && grep needle out)@
	test_expect_success 6 @echo needle >out && { ! grep needle out || { rm out; false; }; }@
	test_expect_success 7 @sh -c "printf \"a\\\\0b\"; echo hidden >&2; exit 1" >binary 2>err@
	test_expect_success 8 @printf "%s\n" a b c d >actual && outer actual@
	test_expect_success 9 @! is_one 1 && if is_one 2; then :; fi && { is_one 3 || :; } && is_one 4@
	test_expect_success 10 @{ is_one 5 || :; } && eval "is_one () { false; }" && is_one 6@
	test_expect_success 11 @v=given && (moves "$v" 2>moved)@
	test_expect_success 12 @own () { grep -q "$1" actual; } && x=$(own needle)@
	test_expect_success 13 @! own a@
	test_expect_success 14 @export OWN_SECRET=$(echo sword)fish && copy=$API_TOKEN && echo "$copy $OWN_SECRET" >keys &&
		grep "x$copy" keys "$MONKEY"@
	test_expect_success 15 @mkfifo fifo && yes line | head -n 5000 >long && grep -D skip -s needle fifo sub long@
	test_expect_success 16 @v=x && library_check "$v"@
	test_expect_success 17 @v=$(echo open)sesame && A_KEY=$v B_KEY=letmein sh -c "echo \$A_KEY \$B_KEY; false" >leak@
	test_expect_success 18 @test "${API_TOKEN%2}" = x@
	test_expect_success 19 @echo "made () { test \$1 = 1; }" >made.sh && . ./made.sh && made 2@
	test_expect_success 20 @LC_ALL=C outer actual@
	test_expect_success 21 @: && { echo first && sh -c false; } >both@
	test_expect_success 22 @: && sh -c "echo late >&2; false" 2>err && echo never@
	EOF
	tr @ "$SQ" <body | script a.sh
'

for library in builtin adopt
do
	for shell in $SHELLS
	do
		test_expect_success HAVE_$shell "$library, $shell: run the failing tests" '
			use_library $library &&
			case $library in
			adopt) echo "library_check () { test \"\$1\" = y; }" >>test-lib.sh && sed "s/^library_check.*//" a.sh >b.sh ;;
			*) sed "s/library_check/test_path_is_file/" a.sh >b.sh ;;
			esac &&
			test_env API_TOKEN=hunter22 MONKEY=banana run 1 b.sh --shell=$shell &&
			mv out report.$library.$shell
		'
	done
done

# always COMMAND...: runs `says` or `lacks` on the report of each library and each shell.
always () {
	for report in report.*
	do
		cp "$report" out && "$@" || { echo "in $report"; return 1; }
	done
}

test_expect_success 'the arguments of test are shown expanded and quoted' '
	always says 1 "expanded: \"test $SQ$SQ = \$${SQ}x \\\\r\\\\ny$SQ\"" "- a=$SQ$SQ" "- b=${SQ}x $SQ"
'

test_expect_success 'an argument with a side effect is expanded only once' '
	always says 2 "expanded: \"[ 2 = x ]\""
'

test_expect_success 'variables of a subshell and unset variables are shown' '
	always says 3 "- v=${SQ}a b$SQ" "- w=inner" "- nothing is unset" "status: 3"
'

test_expect_success 'the variable of an enclosing loop is shown' '
	always says 4 "expanded: \"test 4 -lt 4\"" "- i=2"
'

test_expect_success 'a file is read in the directory of the failed command, before clean-up' '
	always says 5 "- out (1 line)" "> inner" &&
	always lacks 5 "> outer"
'

test_expect_success 'a file is read before the right side of || removes it' '
	always says 6 "- out (1 line)"
'

test_expect_success 'redirected output is shown, and a binary file is described' '
	always says 7 "- binary (binary, 3 bytes)" "- err (1 line)" "> hidden"
'

test_expect_success 'the output of a group and of a middle command is shown' '
	always says 21 "- both (1 line)" &&
	always says 22 "- err (1 line)" "> late"
'

test_expect_success 'a long file is cut, and FIFOs and directories are left out' '
	always says 15 "- long (5000 lines, 25000 bytes, cut to" &&
	always lacks 15 "- fifo" "- sub"
'

test_expect_success 'a helper that changes its variables and directory is shown as it was called' '
	always says 11 "- v=given" "- moved (1 line)" "> why"
'

test_expect_success 'the stack leads through the helpers of the script and of a sourced file' '
	always says 8 "command: \"outer actual\"" "command_at: \"b.sh:15:" "expanded: \"test 4 -eq 3\"" &&
	always says 8 "- lib-list.sh:3:1 in check_count: test" "- b.sh:4:29 in outer: check_count" "- b.sh:15:" &&
	always says 8 "- i=a  # at b.sh:4" "- actual (4 lines)"
'

test_expect_success 'an assignment before a helper does not hide its stack' '
	always says 20 "in check_count: test"
'

test_expect_success 'helpers that a body defines or sources are followed' '
	always says 12 "in own: grep" "- \$1=needle" "- actual (4 lines)" &&
	always says 19 "in made: test"
'

test_expect_success 'expected failures are not blamed' '
	always says 9 "expanded: \"test 4 = one\"" &&
	always lacks 13 stack:
'

test_expect_success 'a helper that eval has replaced is not mistaken for the original' '
	always lacks 10 expanded: stack:
'

test_expect_success 'a function of the library is one frame' '
	always says 16 "- v=x" &&
	always lacks 16 stack:
'

test_expect_success 'secrets are hidden in values and files' '
	always says 17 "- v=***" "> *** letmein" &&
	always lacks 18 hunter &&
	always says 14 "- copy=***" "- MONKEY=banana" "> *** ***" &&
	always lacks 14 hunter22 swordfish
'

test_expect_success 'the explanation appears in JUnit, GitHub and terminal reports, and in merged shards' '
	use_library builtin &&
	run 1 a.sh --junit=junit.xml --github --shard=1/1 &&
	test_grep -F "expanded: test 4 -eq 3" junit.xml &&
	test_grep "^::error.*expanded: test 4 -eq 3%0A.*in check_count.*actual (4 lines)" err &&
	mv out shard.tap &&
	run 1 report shard.tap --reporter=terminal &&
	test_grep "ran  *test 4 -eq 3" out &&
	run 1 a.sh --reporter=terminal &&
	test_grep -F "> 3 | test \"\$n\" -eq \"\$2\"" out &&
	test_grep "command  *grep needle out$" out
'

test_expect_success '--no-explain and explain: false turn explanations off' '
	run 1 a.sh --no-explain &&
	says 8 "command: \"outer actual\"" &&
	test_grep ! -E "^  (expanded|values|stack|files):" out &&
	test_when_finished "rm shtest.yaml" &&
	echo "explain: false" >shtest.yaml &&
	run 1 a.sh &&
	test_grep ! -E "^  (expanded|values|stack|files):" out
'

test_expect_success 'a secret is masked when it is cut or short, but not when the script contains it' '
	tr @ "$SQ" <<-\EOF | script s.sh &&
	test_expect_success 1 @cut=${API_TOKEN%?} && test $cut = x@
	test_expect_success 2 @test $PIN_KEY = x@
	test_expect_success 3 @npm_token=letmein sh -c "echo \$npm_token; false" >leak@
	test_expect_success 4 @key=plain && echo key=other >pairs && grep $key pairs@
	EOF
	test_env API_TOKEN=opensesame PIN_KEY=z9 run 1 s.sh &&
	says 1 "- cut=***" &&
	says 2 "- PIN_KEY=***" "test *** = x" &&
	says 3 "> letmein" &&
	says 4 "- key=plain" "> key=other"
'

test_expect_success HAVE_bash 'a prompt expansion is not run a second time' '
	tr @ "$SQ" <<-\EOF | sed s/%/@/ | script s.sh &&
	test_expect_success 1 @p="\$(echo once >>count)" && test "${p%P}" = x@
	test_expect_success 2 @test "$(cat count)" = once@
	EOF
	run 1 s.sh --shell=bash &&
	test_grep "^ok 2" out
'

test_expect_success 'a trace shows no probe' '
	run 1 a.sh -x &&
	says 8 "expanded: \"test 4 -eq 3\"" &&
	test_grep ! -E "shtest_(push|pop|failed|compare)" err
'

test_expect_success 'an exit inside a helper is followed, and a timeout shows no values' '
	tr @ "$SQ" <<-\EOF | script c.sh &&
	needs () { test "$1" = yes || exit 1; }
	test_expect_success 1 @for i in 1 2; do test $i = 2 && sleep 20; done # chainlint-disable unchecked-loop@
	test_expect_success 2 @needs no@
	EOF
	run 1 c.sh --timeout=1 &&
	lacks 1 expanded: &&
	says 2 "expanded: \"test no = yes\"" "in needs"
'

for shell in $SHELLS
do
	test_expect_success HAVE_$shell "$shell: an error that ends a body is blamed on the right command" '
		tr @ "$SQ" <<-\EOF | script e.sh &&
		test_expect_success 1 @sh -c : && v=1 && echo "${nothing?}" && v=2@
		EOF
		run 1 e.sh --shell=$shell &&
		says 1 "command: \"echo " &&
		run 1 e.sh --shell=$shell --no-explain &&
		says 1 "command: \"echo "
	'
done

test_expect_success 'the command is named even if the shell is killed' '
	tr @ "$SQ" <<-\EOF | script e.sh &&
	test_expect_success 1 @v=1 && (: && sh -c "kill -s KILL $$" && sleep 9) && v=2@
	EOF
	run 1 e.sh &&
	test_grep -E "command: .(sh -c|sleep 9)" out
'

test_expect_success 'set up a script that prints its own name, lines and functions' '
	cat >lib-own.sh <<-\EOF &&
	whereabouts () { echo "$0 $LINENO $?" && missing-command && :; }
	count () { test "$(echo)" -eq 1; }
	EOF
	tr @ "$SQ" <<-\EOF | script d.sh
	false
	. "$TEST_DIRECTORY/lib-own.sh"
	here () { echo "$0 ${BASH_SOURCE-} $LINENO ${OLDPWD-} $*" && missing-command && :; }
	exports () { env | grep "^shtest_[fdsp]"; }
	shown () { test "$1" = 1; }
	test_expect_success 1 @! here a 2>&1 >>../seen | cat >>../seen || :@
	test_expect_success 2 @! whereabouts && ! count && type shown >>../seen && false@
	test_expect_success 3 @(option=-a && set $option && exports "$option") >>../seen 2>&1 || :@
	test_expect_success 4 @here@
	test_expect_success 5 @whereabouts@
	EOF
'

for shell in $SHELLS
do
	test_expect_success HAVE_$shell "$shell: a script sees what it would see without probes" '
		run 1 d.sh --shell=$shell --no-chain-lint --no-explain &&
		grep "^    > " out | cat - seen >expect &&
		rm seen &&
		run 1 d.sh --shell=$shell --no-chain-lint &&
		grep "^    > " out | cat - seen >actual &&
		rm seen &&
		says 4 "in here" &&
		says 5 "in whereabouts" &&
		test_cmp expect actual
	'
done

test_done
