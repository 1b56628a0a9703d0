# Follows a library of the script's own as it loads, and then adopts it or leaves it be.
# shellcheck disable=SC2154,SC2034

shtest_watch_library () {
	eval "${shtest_on_demand:+unset -f}$shtest_on_demand"
	shtest_on_demand=
	# Then this file is an extension, and the library that sources it is being watched.
	! command -v test_done >/dev/null || return 0
	# Git's library would run chainlint.pl, and for --valgrind start the script anew.
	shtest_lint_was=${GIT_TEST_EXT_CHAIN_LINT-unset} GIT_TEST_EXT_CHAIN_LINT=0
	shtest_chain_was=${GIT_TEST_CHAIN_LINT-unset}
	shtest_tee_was=${GIT_TEST_TEE_STARTED-unset} GIT_TEST_TEE_STARTED='done'
	shtest_source="$shtest_source; shtest_library_loaded \"\$?\" $1"
}

shtest_library_loaded () {
	shtest_restore GIT_TEST_EXT_CHAIN_LINT "$shtest_lint_was"
	shtest_restore GIT_TEST_TEE_STARTED "$shtest_tee_was"
	# What looked like a definition may have been the text of a here-doc.
	case $shtest_way in
	'') ! command -v test_done >/dev/null ||
		shtest_ask loaded "$2" "$((${test_success:-0} + ${test_failure:-0} + ${test_broken:-0} + ${test_fixed:-0}))" \
			"${TRASH_DIRECTORY-}" "${SHARNESS_TRASH_DIRECTORY-}" "${remove_trash-}" "$PWD"
		;;
	esac
	return "$1"
}

shtest_adopt () {
	# A library that turns off its own checker, for want of Perl say, does not speak for the user.
	shtest_restore GIT_TEST_CHAIN_LINT "$shtest_chain_was"
	shtest_take_over adopt
	shtest_use_terminal
	\. "$shtest_harness/adopt.sh"
}

# The library is too distant a fork: it keeps its functions and prints its own TAP.
shtest_pass_through () {
	shtest_way=passthrough
	shtest_stop_intercepting
}
