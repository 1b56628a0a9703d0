# Sourced by the first line of a script's copy. The launcher has started the shell in the copy's
# directory, so that the copy has the script's relative name. This returns to the script's own directory.
# shellcheck disable=SC2154

cd "$SHTEST_CWD" || exit
case $SHTEST_OLDPWD in
unset) unset OLDPWD ;;
*) OLDPWD=$SHTEST_OLDPWD ;;
esac
unset SHTEST_CWD SHTEST_OLDPWD
. "$SHTEST_HARNESS/boot.sh"
