# Helpers that print a message or abort the script.
# shellcheck disable=SC2154

say() {
	shtest_join ${1+"$@"}
	shtest_print "$shtest_joined"
}

# The colour argument is ignored, because only reporters use colour.
say_color() {
	[ "$#" -eq 0 ] || shift
	shtest_join ${1+"$@"}
	shtest_print "$shtest_joined"
}

error() {
	shtest_join ${1+"$@"}
	shtest_bail "error: $shtest_joined"
}

BUG() {
	shtest_join ${1+"$@"}
	shtest_bail "bug in the script: $shtest_joined"
}

BAIL_OUT() {
	shtest_join ${1+"$@"}
	shtest_bail "bailed out: $shtest_joined"
}

test_debug() {
	[ "$#" -gt 0 ] || shtest_usage 'test_debug CODE' || return 1
	[ -n "$debug" ] || return 0
	shtest_join "$@"
	eval "$shtest_joined"
}
