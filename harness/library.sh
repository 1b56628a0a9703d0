# Sets up the script's library. The runner chooses the library mode, and answers with one of these functions.
# Owns: shtest_name shtest_last_file shtest_library_mode shtest_outside shtest_stubs shtest_*_was,
# and what the runner sets in shtest_take_over
# shellcheck disable=SC2154,SC2034

shtest_library_mode='' shtest_outside='' shtest_stubs=''

# shtest_ask_library MESSAGE FIELD...: sends a message about the library, with the shell's current state as its first
# fields.
shtest_ask_library () {
	shtest_name=$1
	shift
	shtest_ask "$shtest_name" "$shtest_family" "$PWD" "${SHARNESS_TEST_OUTDIR-}" "${TEST_OUTPUT_DIRECTORY-}" \
		"${verbose-}" "${debug-}" "${immediate-}" "${trace-}" "$@"
}

shtest_use_builtin () {
	shtest_library_mode=builtin shtest_source=:
	case $shtest_family in zsh) shtest_source='emulate sh' ;; esac
	exec 5>&1 6<&0 7>&2
	shtest_take_over lib/index.sh "$@"
}

# Defines stubs that load the built-in library at the first call of a test function, in case the script sources no
# library.
shtest_load_on_demand () {
	for shtest_name in test_expect_success test_expect_failure test_expect_unstable \
		test_done test_set_prereq test_have_prereq test_lazy_prereq test_atexit
	do
		eval "$shtest_name () { shtest_ask_library builtin; $shtest_name \"\$@\"; }"
		shtest_stubs="$shtest_stubs $shtest_name"
	done
}

# shtest_watch INDEX ROOT DEBUG NESTED: lets the script's own library load, and then sends `loaded`.
shtest_watch () {
	# A library reads these as it loads. They are passed as variables, because an old library would reject unknown
	# options.
	case $2 in ?*) root=$2 ;; esac
	case $3 in t) debug=t ;; esac
	eval "${shtest_stubs:+unset -f }$shtest_stubs"
	shtest_stubs=
	# If the file is sourced by a library that has defined test_done already, it is an extension.
	case $4 in t) ! command -v test_done >/dev/null || return 0 ;; esac
	# Keep Git's library from running chainlint.pl, and from restarting the script for --valgrind.
	shtest_lint_was=${GIT_TEST_EXT_CHAIN_LINT-unset} GIT_TEST_EXT_CHAIN_LINT=0
	shtest_chain_was=${GIT_TEST_CHAIN_LINT-unset}
	shtest_tee_was=${GIT_TEST_TEE_STARTED-unset} GIT_TEST_TEE_STARTED='done'
	shtest_source="$shtest_source; shtest_loaded \"\$?\" $1"
}

shtest_loaded () {
	shtest_restore GIT_TEST_EXT_CHAIN_LINT "$shtest_lint_was"
	shtest_restore GIT_TEST_TEE_STARTED "$shtest_tee_was"
	if command -v test_done >/dev/null; then set -- "$1" "$2" t; else set -- "$1" "$2" ''; fi
	case $shtest_library_mode in
	'') shtest_ask_library loaded "$2" "$3" "${valgrind-}${TEST_RESULTS_SAN_FILE-}" \
		"$((${test_success:-0} + ${test_failure:-0} + ${test_broken:-0} + ${test_fixed:-0}))" \
		"${TRASH_DIRECTORY-}" "${SHARNESS_TRASH_DIRECTORY-}" "${remove_trash-}" ;;
	esac
	return "$1"
}

shtest_adopt () {
	shtest_library_mode=adopt
	# A library may turn its chain check off, for example if Perl is missing. Restore the user's setting.
	shtest_restore GIT_TEST_CHAIN_LINT "$shtest_chain_was"
	shtest_take_over adopt.sh "$@"
}

shtest_pass_through () {
	shtest_library_mode=passthrough
	shtest_stop_intercepting
}

# Exits without clean-up, because the script cannot continue or will be restarted.
shtest_quit () {
	trap - EXIT
	exit 1
}

# shtest_take_over FILE [NAME VALUE]... -- [NAME=VALUE]...
# Sets the variables before `--`, loads the test functions and FILE, and then exports the variables after `--`.
shtest_take_over () {
	shtest_last_file=$1
	shift
	while case $1 in --) break ;; esac
	do
		case $1 in
		shtest_own_*)
			# A kept library function must use the real commands, even if the script defines functions with these
			# names.
			alias test='command test' echo='command echo' printf='command printf'
			eval "$1 () $2"
			unalias test echo printf
			;;
		*) eval "$1=\$2" ;;
		esac
		shift 2
	done
	shift
	shtest_stop_intercepting
	exec 3>"$shtest_channel/output" 4>&3
	# Debugging helpers expect the terminal on descriptors 5, 6 and 7.
	case $shtest_attached in t) ! command [ -t 0 ] || exec 5>/dev/tty 7>&5; exec 6<&0 ;; esac
	. "$shtest_harness/evaluate.sh"
	. "$shtest_harness/marks.sh"
	. "$shtest_harness/check-117.sh"
	. "$shtest_harness/test.sh"
	. "$shtest_harness/finish.sh"
	case $shtest_family,${BASH_VERSION-} in bash,3.*) . "$shtest_harness/bash3.sh" ;; esac
	# shellcheck disable=SC1090
	. "$shtest_harness/$shtest_last_file"
	for shtest_word; do export "${shtest_word?}"; done
}
