# Resets the environment so that tests behave the same everywhere, and sets sharness's variables.
# shellcheck disable=SC2154

export SHARNESS_ORIG_TERM="${SHARNESS_ORIG_TERM:-${TERM-}}"
export LANG=C LC_ALL=C TZ=UTC TERM=dumb COLUMNS=80 PAGER=cat EDITOR=:
# The XDG variables would make programs use directories outside the test's HOME.
unset CDPATH GREP_OPTIONS LANGUAGE VISUAL XDG_CACHE_HOME XDG_CONFIG_HOME XDG_DATA_HOME XDG_STATE_HOME

# busybox and zsh need extra arguments to act as a POSIX shell, so they cannot be SHELL_PATH.
case $shtest_shell in
*/busybox | */zsh | [!/]*) export SHELL_PATH="${SHELL_PATH:-/bin/sh}" ;;
*) export SHELL_PATH="${SHELL_PATH:-$shtest_shell}" ;;
esac

# shtest_read_directory PATH: sets shtest_absolute to the absolute form of the path.
shtest_read_directory() {
	case $1 in
	/*) shtest_absolute=$1 ;;
	.) shtest_absolute=$PWD ;;
	*) shtest_absolute=$PWD/${1#./} ;;
	esac
}

: "${TEST_DIRECTORY:=$shtest_test_directory}"
shtest_read_directory "${SHARNESS_TEST_DIRECTORY:-$TEST_DIRECTORY}"
export SHARNESS_TEST_DIRECTORY="$shtest_absolute"
shtest_read_directory "${SHARNESS_SRCDIR:-${SHARNESS_TEST_SRCDIR:-$SHARNESS_TEST_DIRECTORY}}"
export SHARNESS_SRCDIR="$shtest_absolute" SHARNESS_TEST_SRCDIR="$shtest_absolute"
# Under --keep-cwd, shtest_build_tests is the directory that the script was started in.
shtest_read_directory "${SHARNESS_BUILD_DIRECTORY:-${shtest_build_tests:-$SHARNESS_TEST_DIRECTORY}/..}"
export SHARNESS_BUILD_DIRECTORY="$shtest_absolute" PATH="$shtest_absolute:$PATH"

# The version of sharness whose API this library provides.
export SHARNESS_VERSION=1.2.1
export SHARNESS_TEST_EXTENSION="${SHARNESS_TEST_EXTENSION:-t}"
export SHARNESS_TEST_OUTDIR="${SHARNESS_TEST_OUTDIR:-${shtest_build_tests:-$SHARNESS_TEST_DIRECTORY}}"
export SHARNESS_TEST_FILE="$0" SHARNESS_TRASH_DIRECTORY="$TRASH_DIRECTORY" SHARNESS_TEST_NB
