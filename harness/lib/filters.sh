# Helpers that convert standard input, mostly so that a test can write or compare invisible characters.
# shellcheck disable=SC2016

q_to_nul() { shtest_filter q_to_nul "$#" tr Q '\0'; }
q_to_tab() { shtest_filter q_to_tab "$#" tr Q '\t'; }
q_to_cr() { shtest_filter q_to_cr "$#" tr Q '\r'; }
qz_to_tab_space() { shtest_filter qz_to_tab_space "$#" tr QZ '\t '; }
lf_to_nul() { shtest_filter lf_to_nul "$#" tr '\n' '\0'; }
nul_to_q() { shtest_filter nul_to_q "$#" tr '\0' Q; }
append_cr() { shtest_filter append_cr "$#" sed "s/\$/$(command printf '\r')/"; }
remove_cr() { shtest_filter remove_cr "$#" sed "s/$(command printf '\r')\$//"; }
test_uri_escape() { shtest_filter test_uri_escape "$#" sed 's/ /%20/g'; }
test_decode_color() { shtest_filter test_decode_color "$#" awk -f "${shtest_harness?}/lib/decode-color.awk"; }

# shtest_filter HELPER COUNT COMMAND...: runs the command, unless the helper was given arguments. A file name there
# would be ignored, and the helper would read the test's empty input instead.
shtest_filter() {
	[ "$2" -eq 0 ] || shtest_bug "$1 takes no arguments: write '$1 <FILE'" || return 1
	shift 2
	command "$@"
}

test_copy_bytes() {
	{ [ "$#" -eq 1 ] && shtest_read_integer "$1" && [ "${shtest_integer?}" -ge 0 ]; } ||
		shtest_usage 'test_copy_bytes COUNT <INPUT' ${1+"$@"} || return 1
	# Read one byte at a time, to leave the rest of a pipe for the next reader. In some versions of dd, count=0
	# means no limit.
	[ "$shtest_integer" -eq 0 ] || command dd bs=1 count="$shtest_integer" 2>/dev/null
}
