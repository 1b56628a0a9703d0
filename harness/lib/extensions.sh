# Sources sharness.d/*.sh, in the order of their names.
# shellcheck disable=SC1090

# This is a function so that `set --` in an extension does not change the harness's parameters.
shtest_load_extensions() {
	shtest_options=$-
	set +f
	for shtest_extension in "$SHARNESS_TEST_DIRECTORY"/sharness.d/*.sh
	do
		case $shtest_options in *f*) set -f ;; esac
		[ -e "$shtest_extension" ] || continue
		. "$shtest_extension" || shtest_bail "the extension '$shtest_extension' ended with status $?"
	done
}

shtest_load_extensions
