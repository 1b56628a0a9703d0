# The BASH_ENV file until the script has its library. It loads the harness when the launcher starts the script
# under bash, and when the script restarts itself under bash. Any other bash script gets only the user's BASH_ENV.
# Owns: shtest_startup

shtest_startup=${SHTEST_BASH_STARTUP-}
unset SHTEST_BASH_STARTUP

case $SHTEST_BASH_ENV in
unset | '') ;;
*) ! test -r "$SHTEST_BASH_ENV" || . "$SHTEST_BASH_ENV" ;;
esac

# In bash 3, $0 is not yet the script's name, but an exec keeps the process id.
# shellcheck disable=SC3013,SC2153,SC3028 # only bash reads this file
if test -n "$shtest_startup" || test "$0" -ef "$SHTEST_SCRIPT" || test "${BASH_VERSION%%.*},$$" = "3,$SHTEST_PID"
then
	BASH_ENV=$SHTEST_BASH_ENV
	. "$SHTEST_HARNESS/boot.sh"
	# After a restart, the runner may want bash to open a copy of the script too.
	eval "${shtest_startup:-shtest_locate 0 \"\$0\"}"
fi
