# Helpers that count lines.
# shellcheck disable=SC2154

test_line_count() {
	{ [ "$#" -eq 3 ] && shtest_read_comparison "$1" "$2"; } ||
		shtest_usage 'test_line_count OPERATOR COUNT FILE' ${1+"$@"} || return 1
	shtest_check_comparison test_line_count && shtest_check_path test_line_count "$3" || return 1
	{ [ -r "$3" ] && [ ! -d "$3" ]; } || shtest_wrong_path test_line_count 'be a readable file' "$3" || return 1
	shtest_count_lines "$1" "$2" "$3" "test_line_count: '$3'"
}

shtest_stdout_line_count() {
	{ [ -n "${3-}" ] && shtest_read_comparison "$1" "$2"; } ||
		shtest_usage 'test_stdout_line_count OPERATOR COUNT COMMAND...' ${1+"$@"} || return 1
	shtest_check_comparison test_stdout_line_count || return 1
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

# shtest_check_comparison HELPER: reports misuse if the comparison that was just read is true for every count.
shtest_check_comparison() {
	case $shtest_operator,$shtest_integer in
	-ge,0 | -ge,-* | -gt,-* | -ne,-*)
		shtest_bug "$1: every count of lines is $shtest_operator $shtest_integer: give the count that you expect"
	esac
}

# shtest_count_lines OPERATOR COUNT FILE SUBJECT: compares the file's number of lines with COUNT. Messages call the file
# SUBJECT.
shtest_count_lines() {
	shtest_read_integer "$(command wc -l <"$3")" || shtest_fail "$4 cannot be read" || return 1
	shtest_lines=$shtest_integer
	shtest_read_comparison "$1" "$2"
	command test "$shtest_lines" "$shtest_operator" "$shtest_integer" ||
		shtest_fail_showing "$3" "$4 has $shtest_lines line(s), expected $1 $2"
}

# Creates a scratch directory next to the trash directory, so that commands under test do not see it.
shtest_make_scratch() {
	shtest_scratch=$(command mktemp -d "$TRASH_DIRECTORY.XXXXXX") ||
		shtest_bug "cannot make a directory beside '$TRASH_DIRECTORY'"
}
