# Helpers that check what is at a path. As in sharness, a second argument is a note to show on failure.
# shellcheck disable=SC2154

test_path_exists() {
	shtest_takes_path test_path_exists ${1+"$@"} || return 1
	[ -e "$1" ] || shtest_wrong_path test_path_exists 'exist' "$@"
}

test_path_is_missing() {
	shtest_takes_path test_path_is_missing ${1+"$@"} || return 1
	[ ! -e "$1" ] || shtest_wrong_path test_path_is_missing 'be missing' "$@" || return 1
	shtest_above=$1
	while [ "${shtest_above%/*}" != "$shtest_above" ] && [ ! -e "$shtest_above" ]
	do
		shtest_above=${shtest_above%/*}
	done
	[ ! -d "$shtest_above" ] || [ -x "$shtest_above" ] ||
		shtest_fail "test_path_is_missing: cannot look for '$1' in '$shtest_above': chmod u+x that first"
}

test_path_is_file() {
	shtest_takes_path test_path_is_file ${1+"$@"} || return 1
	[ -f "$1" ] || shtest_wrong_path test_path_is_file 'be a file' "$@"
}

test_path_is_file_not_symlink() {
	shtest_takes_path test_path_is_file_not_symlink ${1+"$@"} || return 1
	{ [ -f "$1" ] && [ ! -h "$1" ]; } || shtest_wrong_path test_path_is_file_not_symlink 'itself be a file' "$@"
}

test_path_is_dir() {
	shtest_takes_path test_path_is_dir ${1+"$@"} || return 1
	[ -d "$1" ] || shtest_wrong_path test_path_is_dir 'be a directory' "$@"
}

test_path_is_dir_not_symlink() {
	shtest_takes_path test_path_is_dir_not_symlink ${1+"$@"} || return 1
	{ [ -d "$1" ] && [ ! -h "$1" ]; } || shtest_wrong_path test_path_is_dir_not_symlink 'itself be a directory' "$@"
}

test_path_is_symlink() {
	shtest_takes_path test_path_is_symlink ${1+"$@"} || return 1
	[ -h "$1" ] || shtest_wrong_path test_path_is_symlink 'be a symbolic link' "$@"
}

test_path_is_executable() {
	shtest_takes_path test_path_is_executable ${1+"$@"} || return 1
	{ [ -x "$1" ] && [ ! -d "$1" ]; } || shtest_wrong_path test_path_is_executable 'be executable' "$@"
}

test_file_not_empty() {
	shtest_takes_path test_file_not_empty ${1+"$@"} || return 1
	{ [ -s "$1" ] && [ ! -d "$1" ]; } || shtest_wrong_path test_file_not_empty 'be a non-empty file' "$@"
}

test_must_be_empty() {
	shtest_takes_path test_must_be_empty ${1+"$@"} || return 1
	[ -f "$1" ] || shtest_wrong_path test_must_be_empty 'be an empty file' "$@" || return 1
	[ ! -s "$1" ] || shtest_fail_showing "$1" "test_must_be_empty: '$1' should be empty${2:+ ($2)}"
}

test_dir_is_empty() {
	shtest_takes_path test_dir_is_empty ${1+"$@"} || return 1
	[ -d "$1" ] || shtest_wrong_path test_dir_is_empty 'be an empty directory' "$@" || return 1
	{ [ -r "$1" ] && [ -x "$1" ]; } || shtest_fail "test_dir_is_empty: '$1' cannot be read: chmod u+rx it first" || return 1
	shtest_has_entries "$1" || return 0
	shtest_read_path "$1"
	shtest_fail "test_dir_is_empty: '$1' should be empty${2:+ ($2)} - it contains:" || command ls -A "$shtest_path/" >&4
	return 1
}

shtest_has_entries() {
	shtest_options=$-
	set +f
	set -- "$1"/* "$1"/.[!.]* "$1"/..?*
	case $shtest_options in *f*) set -f ;; esac
	for shtest_entry
	do
		# A pattern with no match expands to itself, so check that the entry exists.
		if [ -e "$shtest_entry" ] || [ -h "$shtest_entry" ]; then return 0; fi
	done
	return 1
}

# shtest_takes_path HELPER PATH [NOTE]: checks a path helper's arguments.
shtest_takes_path() {
	shtest_helper=$1
	shift
	case $# in 1 | 2) ;; *) shtest_usage "$shtest_helper PATH [NOTE]" ${1+"$@"} || return 1 ;; esac
	shtest_check_path "$shtest_helper" "$1" || return 1
	[ "$#" -eq 1 ] || [ "$1" = "$2" ] || ! shtest_is_second_path "$@" ||
		shtest_bug "$shtest_helper checks only '$1', and would treat '$2' as a note: give it one path and nothing else"
}

# shtest_is_second_path PATH NOTE: succeeds if the note looks like another path, as in `test_must_be_empty out err`.
shtest_is_second_path() {
	case $1 in '!' | --) return 0 ;; esac
	case $2 in *' '*) ;; */* | *.[!.]*) return 0 ;; esac
	[ -e "$2" ] || [ -h "$2" ]
}
