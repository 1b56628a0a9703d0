#!/bin/sh

test_description='shtest audit: the forms of a call that it intercepts'

. ./lib-audit.sh

test_expect_success 'set up' - <<\END
	script calls.sh <<-\EOF &&
	inner () {
	prog "$1" | cat
	}
	outer () { inner "$1"; }
	attempt () { "$@" || :; }; first () { PATH=$BIN:$PATH prog a | cat; }
	evaluate () { eval "$*"; }
	test_expect_success sound 'prog a >out && x=$(prog b) && env A=b prog c && echo d | xargs prog && "$BIN/prog" e'
	test_expect_success name 'prog a | cat'
	test_expect_success substitution 'test "$(prog "a b")" = "a b"'
	test_expect_success negation '! prog fail'
	test_expect_success env 'env -i BIN="$BIN" PATH="$PATH" prog a | cat && env -u A "$BIN/prog" b | cat'
	test_expect_success xargs 'echo a | xargs -n 1 ../bin/prog | cat && echo b | xargs grep -s ../bin/prog | cat'
	test_expect_success path '../bin/prog a | cat && p=$BIN/prog && "$p" b | cat && sh ../bin/prog c | cat'
	test_expect_success PATH first
	test_expect_success helper 'outer a && attempt ../bin/prog b'
	test_expect_success eval 'eval "prog a | cat" && code="../bin/prog b | cat" && evaluate "$code" && eval "v$$=1"'
	test_expect_success child 'sh -c "prog a; :" && find . -prune -exec ../bin/prog {} \;'
	test_expect_success loop 'for i in 1 2 3; do prog $i | cat || return 1; done'
	test_expect_success own 'prog run prog a && prog run "$BIN/prog" b'
	test_expect_success missing '! ./nowhere/prog'
	test_expect_success crash '{ prog crash; test $? = 139; }'
	EOF
	cat >calls.expect <<-\EOF
	helper: prog a at 4 6 17
	PATH: prog a at 7 16
	eval: prog b at 8 18
	name: prog a at 10
	substitution: prog 'a b' at 11
	negation: prog fail at 12
	env: prog a at 13
	env: prog b at 13
	xargs: prog a at 14
	path: prog a at 15
	path: prog b at 15
	path: sh ../bin/prog c at 15
	helper: prog b at 17
	eval: prog a at 18
	child: prog a at 19
	child: prog . at 19
	loop: prog 1 at 20
	EOF
END

for case in builtin,dash adopt,bash
do
	test_expect_success "HAVE_${case#*,}" "each lost crash is found at its line, and no other: $case" '
		use_library "${case%,*}" &&
		audit 1 --program=prog --shell="${case#*,}" --format=json calls.sh &&
		lost <calls.expect &&
		summary "14 tests and 27 calls: 8 crashes noticed, 19 lost; 0 tests"
	'
done

for case in builtin,dash adopt,bash
do
	test_expect_success "HAVE_${case#*,},HAVE_bash" "a call by path is found behind a wrapper with any options: $case" - <<-\END
	use_library "${case%,*}" &&
	script wrapped.sh <<-\EOF &&
	test_expect_success timeout 'timeout --signal KILL 5 ../bin/prog a | cat'
	test_expect_success env 'env --unset X nice -n 1 ../bin/prog a | cat'
	test_expect_success xargs 'printf a | xargs -0I {} ../bin/prog {} | cat'
	test_expect_success bash 'bash -o pipefail ../bin/prog a | cat'
	test_expect_success find 'find . -prune -exec test -f ../bin/prog \; -exec ../bin/prog {} \;'
	test_expect_success job '{ timeout 5 ../bin/prog a & } && wait'
	test_expect_success data 'timeout 5 cat ../bin/prog && command -v ../bin/prog'
	EOF
	audit 1 --program=prog --shell="${case#*,}" --format=json wrapped.sh &&
	summary "6 tests and 6 calls: 0 crashes noticed, 6 lost; 0 tests" &&
	lost <<-\EOF
	timeout: prog a at 3
	env: prog a at 4
	xargs: prog a at 5
	bash: bash -o pipefail ../bin/prog a at 6
	find: prog . at 7
	job: prog a at 8
	EOF
	END
done

test_expect_success 'a call that may have been missed is reported' - <<\END
	use_library builtin &&
	printf '#!/bin/sh\nexec "$@"\n' >bin/unknown &&
	chmod +x bin/unknown &&
	script missed.sh <<-\EOF &&
	test_expect_success seen 'prog a && unknown prog b'
	test_expect_success literal 'unknown ../bin/prog a'
	test_expect_success variable 'p=$BIN/prog && unknown "$p" a'
	test_expect_success shell 'sh -c "../bin/prog a | cat"'
	test_expect_success here-doc 'sh <<-X
	../bin/prog a
	X
	'
	EOF
	audit 0 -v --program=prog missed.sh &&
	test_grep "'variable': .*'unknown' is given the program's path" err &&
	summary "1 test and 2 calls: 2 crashes noticed, 0 lost; 4 tests"
END

test_expect_success 'a variable may hold a path, several words, or a script for an interpreter' - <<\END
	use_library builtin &&
	script variable.sh <<-\EOF &&
	PROG=$BIN/prog
	export PROG
	test_expect_success path '"$PROG" a | cat && test_must_fail "$PROG" fail && prog b | cat'
	test_expect_success child 'sh -c "\"\$PROG\" a; :" && "$PROG" run sh -c "\"\$PROG\" b"'
	test_expect_success 'looked at' 'test "$(dirname "$PROG")" = "$BIN" && "$PROG" a | cat'
	test_expect_success expanded "'$PROG' a | cat"
	test_expect_success built 'PROG=./built && cp "$BIN/prog" "$PROG" && $PROG a | cat'
	test_expect_success 'built again' 'rm "$PROG" && cp "$BIN/prog" "$PROG"'
	test_expect_success afterwards '$PROG a | cat && PROG="sh ./built"'
	test_expect_success words '$PROG a | cat'
	EOF
	mkdir 'odd: name' &&
	test_env tmp="$PWD/odd: name" audit 1 --program='$PROG' --format=json variable.sh &&
	lost <<-\EOF
	path: $PROG a at 5
	child: $PROG a at 6
	looked at: prog a at 7
	expanded: prog a at 8
	built: built a at 9
	afterwards: $PROG a at 11
	words: $PROG a at 12
	EOF
END

test_expect_success 'a helper is followed into its file, as it is defined at the time' - <<\END
	cat >helpers.sh <<-\EOF &&
	show () {
	prog "$@" | cat
	}
	EOF
	script helped.sh <<-\EOF &&
	. "$TEST_DIRECTORY/helpers.sh"
	test_lazy_prereq NEW '! prog fail'
	test_expect_success first 'name=ow && sh$name a'
	eval "sh""ow () { prog \"\$@\"; }"
	test_expect_success second 'show b && test_have_prereq NEW'
	eval "sh""ow () { :; }"
	test_expect_success third 'show c'
	EOF
	audit 1 --program=prog --format=caret helped.sh &&
	test_grep "^helpers.sh:2:1: error: .*: prog a (in show, called at helped.sh:5)" out &&
	test_grep "Checked .*: 1 error" out
END

test_expect_success HAVE_bash 'a body may be given to a function, and a function exported' - <<\END
	script given.sh <<-\EOF &&
	in_shell () { test_expect_success "$1" "($2)"; }
	show () { prog "$1" | cat; }
	export -f show
	in_shell given '
	prog a &&
	prog b | cat
	'
	test_expect_success exported 'bash -c "show c"'
	EOF
	audit 1 --program=prog --shell=bash --format=json given.sh &&
	lost <<-\EOF
	exported: prog c at 4 10
	given: prog b at 8
	EOF
END

test_expect_success 'a body may be kept in a variable' - <<\END
	script kept.sh <<-\EOF &&
	body='true &&
	prog a | cat'
	test_expect_success kept "$body"
	EOF
	audit 1 --program=prog --format=json kept.sh &&
	echo "kept: prog a at 4" | lost
END

test_done
