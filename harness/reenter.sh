# BASH_ENV until the script has its library: brings the harness back if the
# script starts itself again under bash, and stays out of any other bash script.

case $SHTEST_BASH_ENV in
unset | '') ;;
*) ! test -r "$SHTEST_BASH_ENV" || . "$SHTEST_BASH_ENV" ;;
esac

# shellcheck disable=SC3013,SC2153 # only bash reads this file
if test "$0" -ef "$SHTEST_SCRIPT"
then
	BASH_ENV=$SHTEST_BASH_ENV
	. "$SHTEST_HARNESS/boot.sh"
fi
