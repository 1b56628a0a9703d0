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
