#!/bin/sh

test_description='--update rewrites expectations, and declines when that could be wrong'

. ./lib.sh

# changing FILE <<\EOF: writes a script, and FILE.after. A line that starts with "-|" is only in the script, and one
# that starts with "+|" is only in FILE.after.
changing () {
	cat >lines &&
	sed -e '/^+|/d' -e 's/^-|//' lines | script "$1" &&
	sed -e '/^-|/d' -e 's/^+|//' lines | script "$1.after"
}

# updates STATUS FILE ARGUMENT...
updates () {
	updates_status=$1 updates_file=$2 &&
	shift 2 &&
	run "$updates_status" --update "$@" "$updates_file" &&
	test_cmp "$updates_file.after" "$updates_file"
}

# declines <<\EOF: checks the line and the reason of each declined comparison in ./out.
declines () {
	cat >expect &&
	sed -n -E 's/^# update: [^:]*:([0-9]+):[0-9]+: declined: /\1 /p' out >actual &&
	test_cmp expect actual
}

test_expect_success 'each kind of source gets the edit that a person would make' - <<\EOT
	changing sources.sh <<\END &&
oid=1a2b3c4d
cat >top <<\EOF
-|old $top
+|new $top
EOF
check () {
	cat >expect &&
	printf '%s\n' "$@" >actual &&
	test_cmp expect actual
}
test_expect_success 'here-docs' '
	cat >expect <<-EOF &&
-|	old word $oid
+|	new word $oid
	same \$line
+|	it'\''s \`added\` \\ $oid
	EOF
	printf "%s\n" "new word $oid" "same \$line" "it'\''s \`added\` \\ $oid" >actual &&
	test_cmp expect actual &&
	cat >expect <<-\EOF &&
+|	first
	EOF
	echo first >actual &&
	test_cmp expect actual &&
	echo "new \$top" >actual &&
	test_cmp top actual &&
-|	echo old >later
+|	echo new >later
'
test_expect_success 'an earlier test, a helper, standard input and swapped names' '
	echo new >actual &&
	test_cmp later actual &&
	check a c <<-EOF &&
	a
-|	b
+|	c
	EOF
	test_cmp - actual <<-EOF &&
	a
+|	c
	EOF
-|	echo old >expect &&
+|	echo new >expect &&
	echo new | test_cmp expect - &&
-|	echo old >expect &&
+|	echo new >expect &&
	echo new >actual &&
	test_cmp actual expect
'
test_expect_success 'arguments' '
-|	echo old >expect &&
+|	echo "a;b" >expect &&
	echo "a;b" >actual && test_cmp expect actual &&
-|	echo "one" >expect &&
+|	printf "%s\n" "one" "two" >expect &&
	printf "one\ntwo\n" >actual && test_cmp expect actual &&
-|	printf "%s\t1%%\n" $oid >expect &&
+|	printf "%s\t2%%\0" $oid >expect &&
	printf "$oid\t2%%\0" >actual && test_cmp expect actual &&
-|	test_write_lines a b "$oid" >expect &&
+|	test_write_lines a "$oid" "c d" >expect &&
	test_write_lines a $oid "c d" >actual && test_cmp expect actual &&
	{
		echo a &&
-|		echo b
+|		echo x
	} >expect &&
-|	echo c >>expect &&
+|	echo y >>expect &&
	test_write_lines a x y >actual && test_cmp expect actual
'
test_expect_success 'a variable whose value is new in each run' '
	echo x >>../counter && run=$(wc -l <../counter) &&
-|	echo "old $run" >expect &&
+|	echo "new $run" >expect &&
	echo "new $run" >actual &&
	test_cmp expect actual
'
test_expect_success 'a body in double quotes' "
-|	echo 'old $oid' >expect &&
+|	echo '\$new $oid' >expect &&
	echo '\$new $oid' >actual &&
	test_cmp expect actual
"
END
	chmod 751 sources.sh &&
	updates 0 sources.sh &&
	test_grep "^# update: 15 expectations updated, 0 declined" out &&
	test -x sources.sh &&
	run 0 sources.sh
EOT

test_expect_success 'lines are added and removed in the style of the commands that write them' - <<\EOT
	changing lines.sh <<\END &&
oid=1a2b3c4d
gives () { printf "$@" >actual && test_cmp expect actual; }
test_expect_success 'an echo for each line' '
+|	echo "zero" >expect &&
+|	echo "one $oid" >>expect &&
-|	echo "one $oid" >expect &&
-|	echo two >>expect &&
	echo three >>expect &&
	echo "four $oid" >>expect &&
+|	echo "five $oid" >>expect &&
	gives "zero\none $oid\nthree\nfour $oid\nfive $oid\n" &&
	{
-|		echo a &&
-|		echo b &&
-|		echo c &&
-|		echo d
+|		echo c
	} >expect &&
	gives "c\n"
'
test_expect_success 'to and from empty output' '
-|	echo old >expect &&
+|	: >expect &&
	gives "" &&
-|	>expect &&
+|	echo "new" >expect &&
	gives "new\n"
'
test_expect_success 'an expectation that grows between comparisons' '
	cat >expect <<-EOF &&
	a
+|	added
	EOF
	gives "a\nadded\n" &&
	echo b >>expect &&
	gives "a\nadded\nb\n"
'
test_expect_success 'printf keeps its format' '
-|	printf "%-6s %d\n" a 1 b 2 >expect &&
+|	printf "%-6s %d\n" a 1 long 20 c 3 >expect &&
	gives "a      1\nlong   20\nc      3\n" &&
-|	printf "refs/%s\n" a b c >expect &&
+|	printf "refs/%s\n" a c >expect &&
	gives "refs/a\nrefs/c\n" &&
-|	echo red >expect &&
+|	printf "\033[31mred\n" >expect &&
	gives "\033[31mred\n"
'
test_expect_success 'loops' '
	for i in 1 2 3
	do
-|		echo "old $i" || return 1
+|		echo "new $i" || return 1
	done >expect &&
	gives "new 1\nnew 2\nnew 3\n" &&
	echo 3 >expect &&
	for i in 4 5
	do
-|		echo "$i old" >>expect || return 1
+|		echo "$i new" >>expect || return 1
	done &&
	gives "3\n4 new\n5 new\n"
'
test_expect_success 'a body whose tabs are removed' - <<-\BODY
	cat >expect <<-EOF &&
-|		old $PWD
+|		new $PWD
+|		also $PWD/x
		same
	EOF
	gives "%s\n" "new $PWD" "also $PWD/x" same
BODY
END
	updates 0 lines.sh
EOT

test_expect_success 'a comparison is declined, with its reason and its place' - <<\EOT
	changing declined.sh <<\END &&
test_expect_success 'changes each time' 'echo old >expect && echo x >>../runs && wc -l <../runs >actual && test_cmp expect actual'
test_expect_success 'secret' 'echo old >expect && echo "$API_TOKEN" >actual && test_cmp expect actual'
test_expect_success 'trash' 'echo old >expect && pwd >actual && test_cmp expect actual'
test_expect_failure 'known' 'echo old >expect && echo new >actual && test_cmp expect actual'
test_expect_success 'negated' 'echo same >expect && echo same >actual && ! test_cmp expect actual'
test_expect_success 'earlier' 'echo old >expect && false && test_cmp expect actual'
test_expect_success 'computed' 'echo old | tr o b >expect && echo new >actual && test_cmp expect actual'
test_expect_success 'variable' 'v=old && echo "is $v" >expect && echo is new >actual && test_cmp expect actual'
test_expect_success 'shared' 'echo old >both && echo old >actual && test_cmp both actual'
test_expect_success 'disagrees' 'echo new >actual && test_cmp both actual'
test_expect_success 'breaks' 'echo old >read && echo new >actual && test_cmp read actual'
test_expect_success 'is broken' 'test_grep old read'
test_expect_success 'input' 'echo old >file && tr a-z A-Z <file >actual && test_cmp file actual'
test_expect_success 'either' 'echo a >a && echo b >b && echo c >actual && { test_cmp a actual || test_cmp b actual; }'
differs () { test_cmp expect actual; }
test_expect_success 'passes' 'echo a >expect && echo b >actual && ! differs && if differs; then false; fi'
-|test_expect_success 'is updated' 'echo old >expect && echo new >actual && test_cmp expect actual'
+|test_expect_success 'is updated' 'echo new >expect && echo new >actual && test_cmp expect actual'
test_expect_success 'snapshot' 'echo a >note && cp note expect && echo b >note.new && test_cmp expect note.new'
test_expect_success 'loop' 'for i in 1 2; do echo "a $i" || return 1; done >expect && printf "a 1\nb 2\n" >actual && test_cmp expect actual'
test_expect_success 'set-up' 'false && mkdir needed'
test_expect_success 'needs it' 'echo needed >expect && { ls -d needed || :; } >actual && test_cmp expect actual'
END
	test_env API_TOKEN=s3cr3t-0123456789 updates 1 declined.sh &&
	declines <<-\EOF &&
	3 the output differs between runs
	4 the output contains a secret
	5 the output contains the path of the trash directory
	6 the test is a known breakage
	7 the comparison is negated
	8 a command before the comparison failed (declined.sh:8:52)
	9 a program computed the expectation (declined.sh:9:44)
	10 the text that differs comes from $v, which is never replaced with its value (declined.sh:10:51)
	12 several comparisons share this expectation and disagree (declined.sh:11:31)
	13 the edit would break a test that passed (declined.sh:14:1)
	15 the expected file 'file' is also an input of the test (declined.sh:15:48)
	16 a command before the comparison failed
	20 a program computed the expectation (declined.sh:20:49)
	21 the iterations of a loop need different edits (declined.sh:21:46)
	23 an earlier test failed before it had done its set-up (declined.sh:22:31)
	EOF
	test_grep "^not ok 1 - changes each time" out &&
	test_grep "^ok 16 - is updated" out &&
	test_grep ! s3cr3t out
EOT

test_expect_success 'the output of a pipe whose command was not found is not saved' - <<\EOT
	changing unfound.sh <<\END &&
test_expect_success 'typo' 'echo old >expect && list_erors | sort >actual && test_cmp expect actual'
END
	updates 1 unfound.sh &&
	declines <<-\EOF
	3 a command before the comparison failed
	EOF
EOT

test_expect_success 'a comparison in a clean-up handler is declined with a reason' - <<\EOT
	changing handler.sh <<\END &&
test_expect_success 'late' 'test_when_finished "test_cmp expect actual" && echo old >expect && echo new >actual'
END
	updates 1 handler.sh &&
	declines <<-\EOF
	3 the comparison is in code that is built at run time, or in the test library
	EOF
EOT

test_expect_success 'the absolute path of the project is not saved' - <<\EOT
	# This directory will not do, because its own path is that of a trash directory.
	project=$(mktemp -d) &&
	test_when_finished 'rm -rf "$project"' &&
	script "$project/path.sh" <<\END &&
test_expect_success 'path' 'echo old >expect && echo "$TEST_DIRECTORY/file" >actual && test_cmp expect actual'
END
	run 1 --update "$project/path.sh" &&
	test_grep "declined: the output contains the absolute path of the project" out
EOT

test_expect_success 'sourced files and kept files are updated, unless another script disagrees' - <<\EOT
	mkdir data &&
	echo old | tee data/direct data/copied data/shared data/round >data/input &&
	echo 'expect_name () { echo old >expect; }' >lib-names.sh &&
	echo 'expect_other () { echo old >expect; }' >>lib-names.sh &&
	script one.sh <<\END &&
. "$TEST_DIRECTORY/lib-names.sh"
echo new >actual
test_expect_success 'direct' 'test_cmp "$TEST_DIRECTORY/data/direct" actual'
test_expect_success 'copied' 'cp "$TEST_DIRECTORY"/data/copied expect && test_cmp expect actual'
test_expect_success 'shared' 'test_cmp ../data/shared actual'
test_expect_success 'input' 'tr a-z A-Z <../data/input >upper && test_cmp ../data/input upper'
test_expect_success 'variable' 'f=../data/round && tr a-z A-Z <$f >upper && test_cmp "$f" upper'
test_expect_success 'helper' 'expect_name && test_cmp expect actual'
test_expect_success 'other helper' 'expect_other && test_cmp expect actual'
END
	script two.sh <<\END &&
. "$TEST_DIRECTORY/lib-names.sh"
echo old >actual
test_expect_success 'shared' 'test_cmp ../data/shared actual'
test_expect_success 'other helper' 'expect_other && test_grep old expect'
END
	run 1 --update one.sh two.sh &&
	test_write_lines new new old old old >expect &&
	cat data/direct data/copied data/shared data/input data/round >actual &&
	test_cmp expect actual &&
	test_grep "expect_name () { echo new >" lib-names.sh &&
	test_grep "expect_other () { echo old >" lib-names.sh &&
	test_grep "3 expectations updated, 4 declined" out
EOT

test_expect_success 'a kept file stays as it is if its edit could break a test without being noticed' - <<\EOT
	mkdir kept &&
	echo old | tee kept/searched kept/copied kept/negated kept/theirs kept/both >kept/free &&
	script keeper.sh <<\END &&
echo new >actual
test_expect_success 'searched' 'test_cmp ../kept/searched actual'
test_expect_success 'copied' 'cp ../kept/copied expect && test_cmp expect actual && test_grep old expect'
test_expect_success 'negated' 'test_cmp ../kept/negated actual'
test_expect_success 'theirs' 'test_cmp ../kept/theirs actual'
test_expect_success 'both' 'test_cmp ../kept/both actual'
test_expect_success 'free' 'test_cmp ../kept/free actual'
test_expect_success 'searches' 'test_grep old ../kept/searched'
test_expect_success 'negates' '! test_cmp ../kept/negated actual'
END
	script reader.sh <<\END &&
DATA=$TEST_DIRECTORY/kept
test_expect_success 'theirs' 'test "$(tr a-z A-Z <"$DATA"/theirs)" = OLD'
test_expect_success 'both' 'echo new >actual && test_cmp "$DATA/both" actual && test_grep old "$DATA/both"'
END
	run 1 --update keeper.sh reader.sh &&
	declines <<-\EOF &&
	4 another command reads the kept file as 'searched', so the edit cannot be verified (keeper.sh:10:33)
	5 another command reads the kept file as 'expect', so the edit cannot be verified (keeper.sh:5:85)
	6 the edit would break a test that passed (keeper.sh:11:1)
	7 reader.sh also names the kept file, so the edit cannot be verified
	8 another command reads the kept file as 'both', so the edit cannot be verified (reader.sh:5:81)
	5 another command reads the kept file as 'both', so the edit cannot be verified (reader.sh:5:81)
	EOF
	grep -l new kept/* >actual &&
	echo kept/free >expect &&
	test_cmp expect actual
EOT

test_expect_success "a helper's own output does not get into an expectation, and is shown if it is declined" - <<\EOT
	changing log.sh <<\END &&
-|test_expect_success 'log' 'echo old >expect && { echo new && test_cmp expect log; } >log 2>&1'
+|test_expect_success 'log' 'echo new >expect && { echo new && test_cmp expect log; } >log 2>&1'
test_expect_success 'computed' 'seq 1 >expect && echo 2 >actual && test_cmp expect actual'
END
	updates 1 log.sh &&
	says 2 "> +2"
EOT

test_expect_success 'the summary has the lines of the edited file, and leaves out what passes in the end' - <<\EOT
	changing derived.sh <<\END &&
cat >expect <<\EOF
b
+|a
EOF
test_expect_success 'source' 'test_write_lines b a >actual && test_cmp expect actual'
test_expect_success 'derived' 'sort expect >expect.sorted && sort actual >sorted && test_cmp expect.sorted sorted'
test_expect_success 'computed' 'seq 1 >expect && test_cmp expect actual'
END
	updates 1 derived.sh &&
	declines <<-\EOF
	9 a program computed the expectation (derived.sh:9:33)
	EOF
EOT

changing simple.sh <<\END
test_expect_success 'first' '
-|	echo old >expect &&
+|	echo new >expect &&
	echo new >actual &&
	test_cmp expect actual &&
	eval "${HOOK-}"
'
END
cp simple.sh simple.before

test_expect_success 'a failed comparison mentions --update only if it can be updated' '
	run 1 simple.sh &&
	says 1 "update: \"shtest --update simple.sh:3\"" &&
	test_cmp simple.before simple.sh &&
	sed "s/echo old/seq 1/" simple.sh >computed.sh &&
	run 1 computed.sh &&
	test_grep ! -e --update out
'

test_expect_success '--diff prints a patch and changes nothing' '
	run 1 --update --diff simple.sh &&
	test_cmp simple.before simple.sh &&
	test_grep "^1 expectation to update, 0 declined" err &&
	grep "^[-+]" out >actual &&
	test_write_lines "--- a/simple.sh" "+++ b/simple.sh" "-	echo old >expect &&" "+	echo new >expect &&" >expect &&
	test_cmp expect actual &&
	run 2 --diff simple.sh &&
	run 2 --update --retry=1 simple.sh
'

test_expect_success 'a file that is edited meanwhile is not overwritten' '
	test_env HOOK="echo \"# edited\" >>../simple.sh" run 1 --update simple.sh &&
	test_grep "declined: the file was edited while the tests ran" out &&
	test_grep "^not ok 1" out &&
	test_grep "echo old" simple.sh &&
	test_grep "# edited" simple.sh &&
	cp simple.before simple.sh
'

test_expect_success 'the file has its old text during verification, and after Ctrl-C' '
	HOOK="test ! -e ../second || { cp ../simple.sh ../seen && sleep 20; } && >../second" node "$SHTEST" --update simple.sh >out &
	eventually test -s seen &&
	kill -TERM $! &&
	test_expect_code 143 wait $! &&
	test_cmp simple.before seen &&
	test_cmp simple.before simple.sh &&
	test_grep ! "^ok" out
'

test_expect_success 'FILE:LINE updates only that test' - <<\EOT
	changing line.sh <<\END &&
test_expect_success 'first' 'echo old >expect && echo new >actual && test_cmp expect actual'
-|test_expect_success 'second' 'echo old >expect && echo new >actual && test_cmp expect actual'
+|test_expect_success 'second' 'echo new >expect && echo new >actual && test_cmp expect actual'
test_expect_success 'third' 'echo old >expect && echo new >actual && test_cmp expect actual'
END
	run 1 --update line.sh:4 &&
	test_cmp line.sh.after line.sh
EOT

test_expect_success "a suite's own helper is named in shtest.yaml" - <<\EOT
	test_when_finished "rm -f shtest.yaml" &&
	changing own.sh <<\END &&
same () { cmp -s "$1" "$2" && rm "$2"; }
-|test_expect_success 'function' 'echo old >expect && echo new >actual && same expect actual'
+|test_expect_success 'function' 'echo new >expect && echo new >actual && same expect actual'
-|test_expect_success 'program' 'echo old >expect && echo new >actual && diff -u expect actual'
+|test_expect_success 'program' 'echo new >expect && echo new >actual && diff -u expect actual'
END
	run 1 --update own.sh &&
	test_grep "0 expectations updated" out &&
	echo "comparisons: [same, diff]" >shtest.yaml &&
	updates 0 own.sh
EOT

for shell in bash busybox yash zsh
do
	test_expect_success "HAVE_$shell" "it works in $shell" '
		cp simple.before simple.sh &&
		updates 0 simple.sh --shell="$(test $shell = busybox && echo busybox sh || echo $shell)" --no-explain
	'
done

test_expect_success HAVE_bash 'it works in a script that restarts itself under bash' '
	for file in before sh.after
	do
		{ echo "test -n \"\$BASH\" || exec bash \"\$0\"" && cat simple.$file; } >restarts.$file || return 1
	done &&
	cp restarts.before restarts.sh &&
	updates 0 restarts.sh
'

test_expect_success 'it works with an adopted library' '
	use_library adopt &&
	echo "test_cmp () { cmp \"\$@\"; }" >>test-lib.sh &&
	cp simple.before simple.sh &&
	updates 0 simple.sh
'

test_done
