# Helpers that print a property of a file.
# shellcheck disable=SC2154

test_file_size() {
	shtest_takes_one_path test_file_size ${1+"$@"} || return 1
	[ -f "$1" ] || shtest_wrong_path test_file_size 'be a file' "$1" || return 1
	shtest_read_integer "$(command wc -c <"$1")" && shtest_print "$shtest_integer"
}

test_readlink() {
	[ "$#" -gt 0 ] || shtest_usage 'test_readlink LINK...' || return 1
	for shtest_link
	do
		[ -h "$shtest_link" ] || shtest_wrong_path test_readlink 'be a symbolic link' "$shtest_link" || return 1
		command readlink -- "$shtest_link" || return 1
	done
}

test_modebits() {
	shtest_takes_one_path test_modebits ${1+"$@"} || return 1
	shtest_listing=$(command ls -ld -- "$1") || return 1
	shtest_listing=${shtest_listing%"${shtest_listing#??????????}"}
	# Hide the setgid bit, because a new directory inherits it from wherever the suite is checked out.
	case $shtest_listing in
	??????s???) shtest_listing=${shtest_listing%????}x${shtest_listing#???????} ;;
	??????S???) shtest_listing=${shtest_listing%????}-${shtest_listing#???????} ;;
	esac
	shtest_print "$shtest_listing"
}

shtest_takes_one_path() {
	shtest_helper=$1
	shift
	[ "$#" -eq 1 ] || shtest_usage "$shtest_helper PATH" ${1+"$@"} || return 1
	shtest_check_path "$shtest_helper" "$1"
}
