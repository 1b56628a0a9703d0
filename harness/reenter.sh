# BASH_ENV until the script has its library: brings the harness back if the
# script starts itself again under bash, and stays out of any other bash script.

case $SHTEST_BASH_ENV in
unset | '') ;;
*) ! test -r "$SHTEST_BASH_ENV" || . "$SHTEST_BASH_ENV" ;;
esac

# In bash 3, $0 is not yet the script, but an exec has kept the process.
# shellcheck disable=SC3013,SC2153,SC3028 # only bash reads this file
if test "$0" -ef "$SHTEST_SCRIPT" || test "${BASH_VERSION%%.*},$$" = "3,$SHTEST_PID"
then
	BASH_ENV=$SHTEST_BASH_ENV
	. "$SHTEST_HARNESS/boot.sh"
fi
