#!/bin/sh
# shtest-stub
#
# shtest never reads past the line above: it puts its own library in this file's place.
# The rest hands a script that was started by a plain shell, or by prove, over to shtest.

case $0 in
test-lib.sh | */test-lib.sh)
	echo '1..0 # SKIP a library, not a test'
	exit 0
esac

# A script may source this file again, by way of a helper, once it has its library.
! command -v shtest_bug >/dev/null || return 0

shtest_give_up() {
	printf '%s: %s\n' "$0" "$1" >&2
	exit 2
}

shtest_folder=$(CDPATH='' cd -P -- "$(dirname -- "$0")" && pwd) || exit 2

[ "${SHTEST_STUB_SCRIPT-}" != "$shtest_folder/${0##*/}" ] ||
	shtest_give_up "shtest did not take the place of test-lib.sh: source it with a plain '.', and without --lib=own"
export SHTEST_STUB_SCRIPT="$shtest_folder/${0##*/}"

if [ -n "${SHTEST-}" ]
then
	command -v "$SHTEST" >/dev/null || shtest_give_up "SHTEST names '$SHTEST', which is not a program"
	exec "$SHTEST" "$0" ${1+"$@"}
fi

while :
do
	[ ! -x "$shtest_folder/node_modules/.bin/shtest" ] || exec "$shtest_folder/node_modules/.bin/shtest" "$0" ${1+"$@"}
	[ -n "$shtest_folder" ] || break
	shtest_folder=${shtest_folder%/*}
done

command -v shtest >/dev/null ||
	shtest_give_up 'cannot find shtest: install it in this project, put it on PATH, or set SHTEST to its path'
exec shtest "$0" ${1+"$@"}
