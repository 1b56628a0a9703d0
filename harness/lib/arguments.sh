# Reading helpers' arguments.

# shtest_usage SYNOPSIS ARGUMENT...: reports a wrong call, so that `!` cannot turn it into a pass.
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

# shtest_is_name WORD: whether a variable can have this name.
shtest_is_name() {
	case $1 in '' | [0-9]* | *[!A-Za-z0-9_]*) return 1 ;; esac
}

# shtest_read_integer WORD: sets shtest_integer, or fails. It drops the blanks that BSD's wc puts
# before a count, and the zeros that would make arithmetic read octal.
shtest_read_integer() {
	shtest_integer=${1#"${1%%[! ]*}"}
	shtest_sign=
	case $shtest_integer in -*) shtest_sign=- ;; esac
	shtest_integer=${shtest_integer#[-+]}
	case $shtest_integer in '' | *[!0-9]*) return 1 ;; esac
	shtest_integer=${shtest_integer#"${shtest_integer%%[!0]*}"}
	# Shells wrap such a number round, or take the error for a comparison that is false.
	case $shtest_integer in ???????????????????*) return 1 ;; esac
	shtest_integer=${shtest_integer:+$shtest_sign}${shtest_integer:-0}
}

# shtest_read_integer_within LEAST MOST WORD: for numbers of up to three digits, which even mksh does not wrap.
shtest_read_integer_within() {
	shtest_read_integer "$3" && [ "${#shtest_integer}" -le 3 ] &&
		[ "$shtest_integer" -ge "$1" ] && [ "$shtest_integer" -le "$2" ]
}

# shtest_check_path HELPER PATH: nothing is at the empty path, whatever the test has done.
shtest_check_path() {
	[ -n "$2" ] || shtest_bug "$1: the path is empty: is a variable unset, or did a command print nothing?"
}

# shtest_read_path PATH: sets shtest_path to a spelling that no program takes for an option.
shtest_read_path() {
	# shellcheck disable=SC2034
	case $1 in
	-*) shtest_path=./$1 ;;
	*) shtest_path=$1 ;;
	esac
}
