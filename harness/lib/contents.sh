# What a file holds.
# shellcheck disable=SC2154

# Words before the two files go to the comparing program, as in sharness.
shtest_cmp() {
	[ "$#" -ge 2 ] || shtest_usage 'test_cmp EXPECTED ACTUAL' ${1+"$@"} || return 1
	shtest_compare test_cmp "${GIT_TEST_CMP:-${TEST_CMP:-command diff -u}}" "$@"
}

shtest_cmp_bin() {
	[ "$#" -eq 2 ] || shtest_usage 'test_cmp_bin EXPECTED ACTUAL' ${1+"$@"} || return 1
	shtest_compare test_cmp_bin 'command cmp' "$@"
}

# shtest_compare HELPER PROGRAM ARGUMENT...: a lone - stays, for it is standard input.
shtest_compare() {
	if [ "$#" -eq 4 ]
	then
		[ "$3" != - ] || [ "$4" != - ] || shtest_bug "$1 would compare standard input with itself" || return 1
		case $3 in -?*) set -- "$1" "$2" "./$3" "$4" ;; esac
		case $4 in -?*) set -- "$1" "$2" "$3" "./$4" ;; esac
	fi
	shtest_program=$2
	shift 2
	eval "$shtest_program \"\$@\""
}

shtest_cmp_sorted() {
	[ "$#" -eq 2 ] || shtest_usage 'test_cmp_sorted EXPECTED ACTUAL' ${1+"$@"} || return 1
	shtest_make_scratch || return 1
	set -- "$1" "$2" "$shtest_scratch"
	if LC_ALL=C command sort -- "$1" >"$3/expected" && LC_ALL=C command sort -- "$2" >"$3/actual"
	then
		test_cmp "$3/expected" "$3/actual" || shtest_fail "test_cmp_sorted: '$1' and '$2' hold different lines"
	else
		shtest_fail "test_cmp_sorted: cannot sort '$1' and '$2'"
	fi || { command rm -rf "$3"; return 1; }
	command rm -rf "$3"
}

shtest_grep() {
	shtest_negated=
	[ "${1-}" != '!' ] || { shtest_negated=t; shift; }
	[ "$#" -ge 2 ] || shtest_usage 'test_grep [!] [OPTION...] PATTERN FILE' ${1+"$@"} || return 1
	shtest_left=$#
	while [ "$shtest_left" -gt 1 ]
	do
		set -- "$@" "$1"
		shift
		shtest_left=$((shtest_left - 1))
	done
	shtest_read_path "$1"
	[ -f "$1" ] || shtest_bug "test_grep: the last argument, '$1', is not a file" || return 1
	shift
	if command grep "$@" "$shtest_path"; then shtest_exit=0; else shtest_exit=$?; fi
	case $shtest_exit$shtest_negated in 0 | 1t) return 0 ;; esac
	shtest_join "$@"
	case $shtest_exit in
	0) shtest_fail_showing "$shtest_path" "test_grep: '$shtest_path' should not match '$shtest_joined'" ;;
	1) shtest_fail_showing "$shtest_path" "test_grep: '$shtest_path' should match '$shtest_joined'" ;;
	*) shtest_bug "test_grep: grep ended with status $shtest_exit on '$shtest_joined'" ;;
	esac
}

shtest_line_count() {
	{ [ "$#" -eq 3 ] && shtest_read_comparison "$1" "$2"; } ||
		shtest_usage 'test_line_count OPERATOR COUNT FILE' ${1+"$@"} || return 1
	{ [ -r "$3" ] && [ ! -d "$3" ]; } || shtest_wrong_path test_line_count 'be a readable file' "$3" || return 1
	shtest_count_lines "$1" "$2" "$3" "test_line_count: '$3'"
}

shtest_stdout_line_count() {
	{ [ -n "${3-}" ] && shtest_read_comparison "$1" "$2"; } ||
		shtest_usage 'test_stdout_line_count OPERATOR COUNT COMMAND...' ${1+"$@"} || return 1
	shtest_need commands
	shtest_make_scratch || return 1
	set -- "$shtest_scratch" "$@"
	shtest_run_command 3 "$@" >"$1/output"
	shtest_scratch=$1 shtest_operator=$2 shtest_count=$3
	shift 3
	shtest_join "$@"
	if [ "$shtest_exit" -eq 0 ]
	then
		shtest_count_lines "$shtest_operator" "$shtest_count" "$shtest_scratch/output" \
			"test_stdout_line_count: the output of '$shtest_joined'" || shtest_exit=1
	else
		shtest_fail "test_stdout_line_count: '$shtest_joined' failed with status $shtest_exit" || :
	fi
	command rm -rf "$shtest_scratch"
	return "$shtest_exit"
}

# shtest_read_comparison OPERATOR COUNT: sets shtest_operator, for `[`, and shtest_integer.
shtest_read_comparison() {
	case $1 in
	-eq | -ne | -lt | -le | -gt | -ge) shtest_operator=$1 ;;
	'=' | '==') shtest_operator=-eq ;;
	'!=') shtest_operator=-ne ;;
	'<') shtest_operator=-lt ;;
	'>') shtest_operator=-gt ;;
	*) return 1 ;;
	esac
	shtest_read_integer "$2"
}

# shtest_count_lines OPERATOR COUNT FILE SUBJECT
shtest_count_lines() {
	shtest_read_integer "$(command wc -l <"$3")" || shtest_fail "$4 cannot be read" || return 1
	shtest_lines=$shtest_integer
	shtest_read_comparison "$1" "$2"
	command test "$shtest_lines" "$shtest_operator" "$shtest_integer" ||
		shtest_fail_showing "$3" "$4 has $shtest_lines line(s), expected $1 $2"
}

# Beside the trash directory, where a command that lists its files does not see it.
shtest_make_scratch() {
	shtest_scratch=$(command mktemp -d "$TRASH_DIRECTORY.XXXXXX") ||
		shtest_bug "cannot make a directory beside '$TRASH_DIRECTORY'"
}
