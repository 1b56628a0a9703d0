# The test_grep helper. It parses the arguments as grep will, and rejects those with which grep would not search.
# shellcheck disable=SC2154

test_grep() {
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
	shtest_check_search "$@" || return 1
	if command grep "$@" "$shtest_path"; then shtest_exit=0; else shtest_exit=$?; fi
	case $shtest_exit$shtest_negated in 0 | 1t) return 0 ;; esac
	shtest_join "$@"
	case $shtest_exit in
	0) shtest_fail_showing "$shtest_path" "test_grep: '$shtest_path' should not match '$shtest_joined'" ;;
	1) shtest_fail_showing "$shtest_path" "test_grep: '$shtest_path' should match '$shtest_joined'" ;;
	*) shtest_bug "test_grep: grep ended with status $shtest_exit on '$shtest_joined'" ;;
	esac
}

# shtest_check_search ARGUMENT...: checks the arguments of test_grep, given without the last file. Options may follow
# the pattern, as GNU grep allows.
shtest_check_search() {
	case $#:$1 in 1:-e?*)
		shtest_bug "test_grep: '$1' is read as -e and '${1#-e}': put -e and a space before the pattern" || return 1
	esac
	shtest_has_pattern='' shtest_has_empty='' shtest_whole_lines='' shtest_pending='' shtest_dashes=''
	shtest_left=$#
	for shtest_argument
	do
		case $shtest_pending,$shtest_dashes,$shtest_argument in
		,,--) shtest_dashes=t ;;
		,,--*) shtest_read_long_option "$shtest_argument" ;;
		,,-?*) shtest_read_short_options "${shtest_argument#-}" ;;
		,*) set -- "$@" "$shtest_argument" ;;
		*) shtest_read_option_value "$shtest_argument" ;;
		esac || return 1
	done
	shift "$shtest_left"

	if [ -z "$shtest_has_pattern" ] && [ "$#" -gt 0 ]
	then
		shtest_note_pattern "$1"
		shift
	fi
	{ [ -n "$shtest_has_pattern" ] && [ -z "$shtest_pending" ]; } ||
		shtest_bug "test_grep: '$shtest_argument' is read as an option, which leaves no pattern: put -e before a pattern that starts with a dash" ||
		return 1
	[ -z "$shtest_has_empty" ] || [ -n "$shtest_whole_lines" ] ||
		shtest_bug "test_grep: the pattern, or a line of it, is empty and matches anything: is a variable unset? Use '^\$' for an empty line, or test_file_not_empty" ||
		return 1
	for shtest_argument in ${1+"$@"}
	do
		{ [ "$shtest_argument" != - ] && [ -f "$shtest_argument" ]; } ||
			shtest_bug "test_grep: '$shtest_argument' is read as a file name, but it is not a file: quote the pattern, and put ! first" ||
			return 1
	done
}

# The next two functions parse an option. If its value is the next argument, they set shtest_pending to its letter.
shtest_read_short_options() {
	while [ -n "$1" ]
	do
		case $1 in
		[efmABCdD]*)
			shtest_pending=${1%"${1#?}"}
			[ -z "${1#?}" ] || shtest_read_option_value "${1#?}" || return 1
			return 0
			;;
		x*) shtest_whole_lines=t ;;
		[0123456789abchilnoqrsvwyzEFGHIPRTUZ]*) ;;
		*) shtest_refuse_option || return 1 ;;
		esac
		set -- "${1#?}"
	done
}

shtest_read_long_option() {
	case ${1%%=*} in
	--regexp) shtest_pending=e ;;
	--file) shtest_pending=f ;;
	--max-count) shtest_pending=m ;;
	--after-context | --before-context | --context | --binary-files | --label | --group-separator) shtest_pending=C ;;
	--line-regexp) shtest_whole_lines=t ;;
	--basic-regexp | --extended-regexp | --fixed-strings | --perl-regexp | --word-regexp | --invert-match) ;;
	--ignore-case | --no-ignore-case | --text | --binary | --null | --null-data | --recursive) ;;
	--quiet | --silent | --no-messages | --count | --only-matching | --files-with-matches | --color | --colour) ;;
	--line-number | --byte-offset | --with-filename | --no-filename | --no-group-separator | --line-buffered) ;;
	--initial-tab) ;;
	*) shtest_refuse_option || return 1 ;;
	esac
	case $shtest_pending,$1 in ?,*=*) shtest_read_option_value "${1#*=}" ;; esac
}

# Reports an option that test_grep does not accept. With --help, -V or --exclude, grep may read no file. With -L, the
# exit status differs between versions of grep.
shtest_refuse_option() {
	shtest_bug "test_grep: '$shtest_argument' is read as an option that test_grep does not accept: put -e before a pattern that starts with a dash"
}

shtest_read_option_value() {
	set -- "$shtest_pending" "$1"
	shtest_pending=
	case $1 in
	e) shtest_note_pattern "$2" ;;
	f) shtest_note_pattern_file "$2" ;;
	m)
		! shtest_read_integer "$2" || [ "$shtest_integer" != 0 ] ||
			shtest_bug 'test_grep: with a limit of 0 matches, grep reads nothing: leave the limit out'
		;;
	esac
}

# Records that a pattern was given, and whether it is empty. grep treats each line as a separate pattern.
shtest_note_pattern() {
	shtest_has_pattern=t
	case $shtest_nl$1$shtest_nl in *"$shtest_nl$shtest_nl"*) shtest_has_empty=t ;; esac
}

# Checks a file of patterns. A pipe is not read here, because it can be read only once. A device is treated as
# /dev/null, which is a test body's standard input.
shtest_note_pattern_file() {
	shtest_has_pattern=t
	case $1 in -) set -- /dev/stdin ;; esac
	{ [ -p "$1" ] || { [ -s "$1" ] && [ ! -d "$1" ]; }; } ||
		shtest_bug "test_grep: '$1' is read as a file of patterns, but has no patterns: add some, or put -e before a pattern that starts with a dash" ||
		return 1
	case $1 in /dev/stdin | /dev/fd/*) return 0 ;; esac
	[ -p "$1" ] || ! command grep -q '^$' <"$1" || shtest_has_empty=t
}
