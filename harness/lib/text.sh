# Helpers that generate text and scripts.
# shellcheck disable=SC2154

test_write_lines() {
	[ "$#" -gt 0 ] || set -- ''
	for shtest_line
	do
		shtest_print "$shtest_line" || return 1
	done
}

test_seq() {
	shtest_format=
	if [ "$#" -gt 2 ] && [ "$1" = -f ]
	then
		shtest_format="$2\\n"
		shift 2
	fi
	[ "$#" -ne 1 ] || set -- 1 "$1"
	{ [ "$#" -eq 2 ] && shtest_read_integer "$1" && shtest_next=$shtest_integer && shtest_read_integer "$2"; } ||
		shtest_usage 'test_seq [-f FORMAT] [FIRST] LAST' ${1+"$@"} || return 1
	while [ "$shtest_next" -le "$shtest_integer" ]
	do
		case $shtest_format in
		'') shtest_print "$shtest_next" ;;
		*) command printf -- "$shtest_format" "$shtest_next" ;;
		esac || return 1
		shtest_next=$((shtest_next + 1))
	done
}

write_script() {
	[ "$#" -eq 1 ] || [ "$#" -eq 2 ] || shtest_usage 'write_script FILE [INTERPRETER]' ${1+"$@"} || return 1
	shtest_check_path write_script "$1" || return 1
	shtest_read_path "$1"
	shtest_script_text "${2:-${SHELL_PATH:-/bin/sh}}" >|"$shtest_path" && command chmod +x "$shtest_path"
}

shtest_script_text() {
	shtest_print "#!$1" && command cat
}
