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

test_set_editor() { shtest_set_editor test_set_editor EDITOR FAKE_EDITOR ${1+"$@"}; }
test_set_sequence_editor() {
	shtest_set_editor test_set_sequence_editor GIT_SEQUENCE_EDITOR FAKE_SEQUENCE_EDITOR ${1+"$@"}
}

# shtest_set_editor HELPER VARIABLE HOLDER PATH: programs run the editor variable as shell code, so it refers to a second
# variable that holds the path. The path then needs no quoting.
shtest_set_editor() {
	[ "$#" -eq 4 ] || shtest_bug "usage: $1 PATH" || return 1
	export "$3=$4" "$2=\"\$$3\""
}

test_set_port() {
	{ [ "$#" -eq 1 ] && shtest_is_name "$1"; } || shtest_usage 'test_set_port VARIABLE' ${1+"$@"} || return 1
	eval "shtest_port=\${$1-}"
	case $shtest_port in
	'') shtest_port=$(command "${shtest_node?}" -e '
		net.createServer().listen(0, function () { console.log(String(this.address().port)); this.close(); });
	') || return 1 ;;
	0* | *[!0-9]*) shtest_bug "test_set_port: $1 is set to '$shtest_port', which is not a port number" || return 1 ;;
	*) shtest_port=$((shtest_port + ${GIT_TEST_STRESS_JOB_NR:-0})) ;;
	esac
	eval "$1=\$shtest_port"
}

test_skip_or_die() {
	[ "$#" -eq 2 ] || shtest_usage 'test_skip_or_die VARIABLE REASON' ${1+"$@"} || return 1
	! test_bool_env "$1" false || shtest_bail "$2"
	# shellcheck disable=SC2034
	skip_all=$2
	test_done
}
