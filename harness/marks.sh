# The marks that the runner has a plugin put between the links of a body. Owns no variable.
# shellcheck disable=SC2154

shtest_link () {
	set -- "$1" "$?"
	shtest_note "$1" 1<>"$shtest_channel/output" || :
	return "$2"
}

shtest_link_failed () {
	set -- "$?"
	shtest_note "?$1" 1<>"$shtest_channel/output" || :
	return "$1"
}

# shtest_link_negated STATUS INDEX COMMAND: a command that exists may exit with 127 too.
shtest_link_negated () {
	case $1 in 127) command -v -- "${3-}" >/dev/null || shtest_tell unfound "$shtest_number" "$2" "${3-}" || : ;; esac
	return "$1"
}
