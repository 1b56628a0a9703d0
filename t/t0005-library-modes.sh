#!/bin/sh

test_description='where a script gets its library: built-in or adopted'

. ./lib.sh

test_expect_success 'a script that sources no library gets the built-in one from its first line' '
	cat >bare.sh <<-\EOF &&
	echo made >early
	test_expect_success "is in the trash directory" "test_path_is_file \"\$TRASH_DIRECTORY/early\""
	test_done
	EOF
	run 0 bare.sh &&
	test_path_is_missing early
'

test_expect_success 'a script gets the built-in library if a file that it sources by a computed path is not a library' '
	echo "greeting=hello" >words.sh &&
	cat >late.sh <<-\EOF &&
	. "$(echo ./words.sh)"
	test_expect_success greets "test_cmp /dev/null /dev/null && test $greeting = hello"
	test_done
	EOF
	run 0 late.sh
'

test_expect_success 'a script that sources only helper files finds them from its own directory' '
	cat >late.sh <<-\EOF &&
	. ./words.sh
	. "$TEST_DIRECTORY/words.sh"
	test_expect_success greets "test $greeting = hello && test \"\$PWD\" = \"\$TRASH_DIRECTORY\""
	test_done
	EOF
	run 0 late.sh
'

test_expect_success 'a test_done inside a here-doc does not make a file a library' '
	printf "%s\n" ": <<END" "test_done () { :; }" "test_expect_success () { :; }" END >text.sh &&
	cat >late.sh <<-\EOF &&
	. ./text.sh
	. ./test-lib.sh
	test_expect_success passes true
	test_done
	EOF
	run 0 late.sh
'

test_expect_success 'the stub may be sourced twice' '
	cp "$TOP/harness/init/test-lib.sh" . &&
	script a.sh <<-\EOF &&
	. "$TEST_DIRECTORY/test-lib.sh"
	test_expect_success once true
	EOF
	run 0 a.sh
'

test_expect_success 'an adopted library prints no verdict, but keeps its helpers and its exit handler' '
	use_library adopt &&
	script a.sh <<-\EOF &&
	test_expect_success passes library_helper
	test_expect_success fails false
	EOF
	run 1 a.sh &&
	verdicts <<-\EOF &&
	ok 1 - passes
	not ok 2 - fails
	1..2
	EOF
	test_must_be_empty err &&
	echo 1 >expect &&
	test_cmp expect library-exit
'

test_expect_success '--lib=own lets the library of the script report verdicts, and --lib=builtin never loads it' '
	run 1 a.sh --lib=own &&
	says 2 "the script reported this test as failed" &&
	test_grep -x "not ok 2 - fails" out &&
	rm library-exit &&
	run 1 a.sh --lib=builtin &&
	test_grep -x "not ok 1 - passes" out &&
	test_path_is_missing library-exit
'

test_expect_success "a wrapper's test function that calls the library's internal functions is reported and counted" '
	use_library adopt &&
	script a.sh <<-\EOF &&
	test_twice () {
		test_skip "$@" && return
		if test_run_ "$2" && test_run_ "$2"; then test_ok_ "$1"; else test_failure_ "$1"; fi
	}
	test_twice steady true
	test_twice "works once" "mkdir d"
	test_twice "not chosen" false
	test_expect_success usual "test \$test_count = 4"
	EOF
	run 1 a.sh --run=!3 &&
	verdicts <<-\EOF &&
	ok 1 - steady
	not ok 2 - works once
	ok 3 - not chosen # SKIP --run
	ok 4 - usual
	1..4
	EOF
	test_must_be_empty err
'

test_expect_success "a wrapper's own test_done counts if it prints the right plan" '
	printf "%s\n" ". ./test-lib.sh" "test_done () { echo 1..\$test_count; exit 0; }" >wrapper.sh &&
	printf "%s\n" ". ./wrapper.sh" "test_expect_success passes true" >early.sh &&
	run 1 early.sh &&
	echo test_done >>early.sh &&
	run 0 early.sh
'

test_expect_success 'a script that a test runs uses its library without shtest' '
	cat >sub.sh <<-\EOF &&
	. ./test-lib.sh
	test_expect_success inner false
	test_done
	EOF
	script a.sh <<-\EOF &&
	test_expect_success outer "(cd .. && ! sh sub.sh >sub.out)"
	EOF
	run 0 a.sh &&
	test_write_lines "not ok 1 - inner" 1..1 >expect &&
	test_cmp expect sub.out
'

test_expect_success HAVE_bash 'a script that starts itself again under bash is still adopted' '
	use_library adopt &&
	cat >a.sh <<-\EOF &&
	#!/bin/sh
	test -n "$BASH" || exec bash "$0" "$@"
	. ./test-lib.sh
	test_expect_success "is bash" "[[ -n \$BASH && -z \$BASH_ENV ]]"
	test_done
	EOF
	run 0 a.sh &&
	test_must_be_empty err
'

test_expect_success HAVE_bash "a wrapper's declare stays global under bash" '
	cat >setup.sh <<-\EOF &&
	declare -a before=(a b)
	source ./test-lib.sh
	declare after=c
	EOF
	cat >a.sh <<-\EOF &&
	#!/usr/bin/env bash
	source ./setup.sh
	test_expect_success sees "test ${before[1]}$after = bc"
	test_done
	EOF
	run 0 a.sh
'

test_expect_success 'set up a library behind a wrapper, under another name' '
	mkdir "deep down" &&
	cp "$TEST_DIRECTORY/libraries/usual.sh" "deep down/frame.inc" &&
	cat >wrapper.sh <<-\EOF &&
	seen="$# $1"
	. "${0%/*}/deep down/frame.inc"
	library_helper () { echo redefined; }
	EOF
	cat >wrapped.sh <<-\EOF
	set -eu
	. ./wrapper.sh
	test_expect_success "keeps parameters" "test \"$seen $*\" = \"2 a b a b c\""
	test_expect_success redefines "test $(library_helper) = redefined"
	test_expect_success "has no alias left" "! alias ."
	test_expect_success fails "true && false && true"
	test_done
	EOF
'

for shell in $SHELLS
do
	test_expect_success HAVE_$shell "$shell: adopts through the wrapper" '
		run 1 wrapped.sh --shell=$shell -- "a b" c &&
		verdicts <<-\EOF &&
		ok 1 - keeps parameters
		ok 2 - redefines
		ok 3 - has no alias left
		not ok 4 - fails
		1..4
		EOF
		says 4 "command: \"false\"" &&
		test_grep ! "^1\.\." err &&
		says 4 "trash: " &&
		test_grep -x 1 library-exit
	'
done

test_expect_success HAVE_zsh 'a script whose #! line names zsh runs under zsh' '
	use_library builtin &&
	script a.sh <<-\EOF &&
	test_expect_success "is zsh" "test -n \"\$ZSH_VERSION\""
	EOF
	sed "1s,.*,#!/usr/bin/env zsh," a.sh >z.sh &&
	run 0 z.sh
'

test_done
