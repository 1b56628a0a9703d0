# Helpers that compare two files.
# shellcheck disable=SC2154

# As in sharness, arguments before the two files are passed to the comparison program.
test_cmp() {
	[ "$#" -ge 2 ] || shtest_usage 'test_cmp [OPTION...] EXPECTED ACTUAL' ${1+"$@"} || return 1
	shtest_program=${GIT_TEST_CMP:-${TEST_CMP:-command diff -u}}
	if [ "$#" -eq 2 ]
	then
		shtest_read_pair test_cmp "$1" "$2" || return 1
		set --
	else
		shtest_read_pair_among_options "$@" || return 1
		eval "set -- $shtest_cmp_options"
		shtest_check_cmp_options "$@" || return 1
	fi
	# Without -r, diff ignores the contents of subdirectories.
	[ ! -d "$shtest_expected" ] || [ -n "${GIT_TEST_CMP-}${TEST_CMP-}" ] || set -- -r ${1+"$@"}
	set -- ${1+"$@"} "$shtest_expected" "$shtest_actual"
	eval "$shtest_program \"\$@\""
}

# Finds the two files, and sets shtest_cmp_options to code that expands to the other arguments. Options may follow the
# files.
shtest_read_pair_among_options() {
	shtest_last=$#
	while [ "$shtest_last" -gt 2 ]
	do
		eval "shtest_word=\${$shtest_last}"
		case $shtest_word in -?*) [ ! -e "$shtest_word" ] || break ;; *) break ;; esac
		shtest_last=$((shtest_last - 1))
	done
	shtest_cmp_options='' shtest_left=$#
	while [ "$shtest_left" -gt 0 ]
	do
		case $((shtest_last - shtest_left)) in
		0 | 1) ;;
		*) shtest_cmp_options="\"\${$shtest_left}\" $shtest_cmp_options" ;;
		esac
		shtest_left=$((shtest_left - 1))
	done
	shift "$((shtest_last - 2))"
	shtest_read_pair test_cmp "$1" "$2" || return 1
	# With -N, two missing files would be the same.
	[ "$1" = - ] || [ -e "$1" ] || [ -e "$2" ] || shtest_wrong_path test_cmp 'exist' "$1"
}

# Tries the options on two files that differ, which detects --help, -I '' and a third file with any comparison program.
# A usage error is recognised by its message, because busybox's diff exits with 1 for it, as it does for a difference.
shtest_check_cmp_options() {
	shtest_join "$@"
	set -- "$@" /dev/null "$shtest_harness/lib/compare.sh"
	# ksh93 can loop forever if `exec` redirects the output of a command substitution.
	if shtest_cmp_error=$(set +x; eval "$shtest_program \"\$@\"" </dev/null 2>&1 >/dev/null)
	then
		shtest_bug "test_cmp: with '$shtest_joined', files that differ would pass too; remove that option"
	elif [ -n "$shtest_cmp_error" ] && [ -z "${GIT_TEST_CMP-}${TEST_CMP-}" ]
	then
		shtest_bug "test_cmp: diff does not take '$shtest_joined' as options: give two files, each in quotes, and only options that this diff has"
	fi
}

# shtest_read_pair HELPER EXPECTED ACTUAL: sets shtest_expected and shtest_actual. A lone - still means standard input.
shtest_read_pair() {
	shtest_check_path "$1" "$2" && shtest_check_path "$1" "$3" || return 1
	case $2 in - | /dev/stdin | /dev/fd/0)
		case $3 in - | /dev/stdin | /dev/fd/0)
			shtest_bug "$1 would compare standard input with itself: name a file" || return 1
		esac
	esac
	shtest_expected=$2 shtest_actual=$3
	case $2 in -?*) shtest_expected=./$2 ;; esac
	case $3 in -?*) shtest_actual=./$3 ;; esac
	[ -d "$shtest_expected" ] || [ -d "$shtest_actual" ] || return 0
	# Given a file and a directory, diff looks for the file's name in the directory, and may find the file itself.
	[ "$1" != test_cmp ] || [ -f "$shtest_expected" ] || [ -f "$shtest_actual" ] || return 0
	shtest_bug "$1: one of '$2' and '$3' is a directory: name the file in it"
}

test_cmp_bin() {
	[ "$#" -eq 2 ] || shtest_usage 'test_cmp_bin EXPECTED ACTUAL' ${1+"$@"} || return 1
	shtest_read_pair test_cmp_bin "$1" "$2" || return 1
	command cmp "$shtest_expected" "$shtest_actual"
}

test_cmp_sorted() {
	[ "$#" -eq 2 ] || shtest_usage 'test_cmp_sorted EXPECTED ACTUAL' ${1+"$@"} || return 1
	shtest_read_pair test_cmp_sorted "$1" "$2" && shtest_make_scratch || return 1
	set -- "$1" "$2" "$shtest_scratch"
	if LC_ALL=C command sort -- "$1" >"$3/expected" && LC_ALL=C command sort -- "$2" >"$3/actual"
	then
		test_cmp "$3/expected" "$3/actual" || shtest_fail "test_cmp_sorted: '$1' and '$2' contain different lines"
	else
		shtest_fail "test_cmp_sorted: cannot sort '$1' and '$2'"
	fi || { command rm -rf "$3"; return 1; }
	command rm -rf "$3"
}
