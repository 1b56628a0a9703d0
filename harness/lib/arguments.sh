# Functions that check the arguments of helpers.

# shtest_usage SYNOPSIS ARGUMENT...: reports an incorrect call. The test fails even if the call is negated with `!`.
shtest_usage() {
	shtest_synopsis=$1
	shift
	shtest_given=
	for shtest_word in ${1+"$@"}
	do
		shtest_given="$shtest_given '$shtest_word'"
	done
	shtest_bug "usage: $shtest_synopsis (given:${shtest_given:- nothing})"
}

# shtest_is_name WORD: succeeds if the word is a valid variable name.
shtest_is_name() {
	case $1 in '' | [0-9]* | *[!A-Za-z0-9_]*) return 1 ;; esac
}

# shtest_read_integer WORD: sets shtest_integer, or fails if the word is not an integer. It removes leading spaces,
# which BSD's wc prints, and leading zeros, which arithmetic would read as octal.
shtest_read_integer() {
	shtest_integer=${1#"${1%%[! ]*}"}
	shtest_sign=
	case $shtest_integer in -*) shtest_sign=- ;; esac
	shtest_integer=${shtest_integer#[-+]}
	case $shtest_integer in '' | *[!0-9]*) return 1 ;; esac
	shtest_integer=${shtest_integer#"${shtest_integer%%[!0]*}"}
	# Reject very long numbers: shells overflow, or report an error that looks like a false comparison.
	case $shtest_integer in ???????????????????*) return 1 ;; esac
	shtest_integer=${shtest_integer:+$shtest_sign}${shtest_integer:-0}
}

# shtest_read_integer_within LEAST MOST WORD: like shtest_read_integer, but fails if the integer is out of range. It
# allows at most three digits, so that mksh cannot overflow.
shtest_read_integer_within() {
	shtest_read_integer "$3" && [ "${#shtest_integer}" -le 3 ] &&
		[ "$shtest_integer" -ge "$1" ] && [ "$shtest_integer" -le "$2" ]
}

# shtest_check_path HELPER PATH: reports an empty path as misuse, since a check of it would always give the same
# result.
shtest_check_path() {
	[ -n "$2" ] || shtest_bug "$1: the path is empty: is a variable unset, or did a command print nothing?"
}

# shtest_read_path PATH: sets shtest_path to a form of the path that cannot be mistaken for an option.
shtest_read_path() {
	# shellcheck disable=SC2034
	case $1 in
	-*) shtest_path=./$1 ;;
	*) shtest_path=$1 ;;
	esac
}
