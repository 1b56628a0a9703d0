#!/bin/sh

test_description='the built-in library: prerequisites'

. ./lib-library.sh

test_set_prereq HERE
test_set_prereq ALSO-HERE

# chainlint-disable unknown-prerequisite
test_expect_success 'a list of prerequisites is satisfied when each of its members is' '
	test_have_prereq HERE,ALSO-HERE,!GONE &&
	test_have_prereq HERE ALSO-HERE &&
	test_have_prereq "" &&
	! test_have_prereq HERE,GONE &&
	! test_have_prereq HERE GONE &&
	! test_have_prereq !HERE
'

# chainlint-disable unknown-prerequisite
test_expect_success 'a prerequisite name is not matched as a prefix or a pattern' '
	: >HERE &&
	! test_have_prereq HER &&
	! test_have_prereq "HER*"
'

# chainlint-disable unknown-prerequisite
test_expect_success 'missing_prereq names what is missing, last first' '
	! test_have_prereq ONE,HERE,!HERE,TWO &&
	[ "$missing_prereq" = TWO,!HERE,ONE ]
'

test_expect_success 'test_unset_prereq and test_set_prereq !NAME both remove a prerequisite' '
	test_set_prereq A && test_set_prereq B && test_set_prereq A && test_set_prereq C &&
	test_unset_prereq A &&
	test_set_prereq !C &&
	test_unset_prereq MACOS &&
	test_have_prereq !A,B,!C,HERE,!MACOS
'

test_expect_success 'a lazy prerequisite is evaluated once, when it is first needed' '
	test_lazy_prereq YES "say yes >>\"\$HOME/tried\"" &&
	test_lazy_prereq NO "say no >>\"\$HOME/tried\" && return 1" &&
	[ ! -e tried ] &&
	test_have_prereq !NO,YES &&
	test_have_prereq YES,!NO &&
	holds tried no yes
'

test_expect_success 'a lazy prerequisite starts in an empty directory and leaves nothing' '
	before=$(ls -A) kept=outer &&
	test_lazy_prereq TIDY "test_dir_is_empty . && mkdir sub && : >sub/file && chmod 0 sub && kept=inner && exit 0" &&
	test_have_prereq TIDY &&
	[ "$(ls -A)" = "$before" ] &&
	[ "$kept" = outer ]
'

# chainlint-disable unknown-prerequisite
test_expect_success 'lazy prerequisites may depend on each other in the middle of a list' '
	test_lazy_prereq INNER : &&
	test_lazy_prereq OUTER "test_have_prereq INNER,!ABSENT" &&
	! test_have_prereq FIRST,OUTER,LAST &&
	[ "$missing_prereq" = LAST,FIRST ]
'

test_expect_success 'a lazy prerequisite has its own clean-up' '
	test_when_finished "rm cleaned" &&
	test_lazy_prereq CLEAN "test_when_finished \": >../cleaned\"" &&
	test_have_prereq CLEAN &&
	[ -f cleaned ]
'

# chainlint-disable unknown-prerequisite
test_expect_success HERE,!GONE 'test_declared_prereq knows what the running test asked for' '
	test_declared_prereq HERE &&
	! test_declared_prereq GONE
'

test_expect_success 'the platform prerequisites agree with the platform' '
	agrees () {
		name=$1 &&
		shift &&
		if "$@"; then test_have_prereq "$name"; else test_have_prereq "!$name"; fi
	} &&
	: >small && : >locked && chmod 0 locked &&
	agrees SYMLINKS ln -s small link &&
	agrees PIPE mkfifo fifo &&
	agrees POSIXPERM [ ! -x small ] &&
	agrees SANITY [ ! -r locked ] &&
	agrees NOT_ROOT [ "$(id -u)" != 0 ] &&
	agrees CASE_INSENSITIVE_FS [ -e SMALL ] &&
	agrees FUNNYNAMES touch "a${LF}b" &&
	agrees PERL command -v perl &&
	agrees WINDOWS [ -n "${WINDIR-}" ]
'

test_done
