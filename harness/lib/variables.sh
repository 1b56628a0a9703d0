# Helpers for variables.
# shellcheck disable=SC2154

sane_unset() {
	[ "$#" -eq 0 ] || command unset "$@" || :
}

test_bool_env() {
	{ [ "$#" -eq 2 ] && shtest_is_name "$1"; } || shtest_usage 'test_bool_env NAME DEFAULT' ${1+"$@"} || return 1
	shtest_read_boolean "$2" || shtest_bug "test_bool_env: the default for $1, '$2', is neither true nor false" || return 1
	eval "set -- \"\$1\" \"\${$1-\$2}\""
	shtest_read_boolean "$2" || shtest_bug "test_bool_env: $1 is '$2', which is neither true nor false" || return 1
	[ -n "$shtest_boolean" ]
}

# shtest_read_boolean WORD: sets shtest_boolean to t for true and to the empty string for false. Fails for any other
# word.
shtest_read_boolean() {
	shtest_boolean=
	case $1 in
	[Tt][Rr][Uu][Ee] | [Yy][Ee][Ss] | [Oo][Nn]) shtest_boolean=t ;;
	[Ff][Aa][Ll][Ss][Ee] | [Nn][Oo] | [Oo][Ff][Ff] | '') ;;
	*)
		shtest_read_integer "$1" || return 1
		[ "$shtest_integer" = 0 ] || shtest_boolean=t
	esac
}
