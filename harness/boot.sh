# Loaded into the script's shell just before the script. launcher.sh has set the SHTEST_ variables.
# shellcheck disable=SC2016,SC2034,SC2153

shtest_harness=$SHTEST_HARNESS shtest_channel=$SHTEST_CHANNEL shtest_testing='' shtest_way='' shtest_standing=''

case ${KSH_VERSION-} in
*'MIRBSD KSH'* | *'LEGACY KSH'*) shtest_family=mksh ;;
Version*) shtest_family=ksh93 ;;
*) shtest_family=${BASH_VERSION+bash}${YASH_VERSION+yash}${ZSH_VERSION+zsh} ;;
esac

shtest_load='. "$shtest_harness/channel.sh"; . "$shtest_harness/take-over.sh"; . "$shtest_harness/intercept.sh"'
case $shtest_family in
zsh) emulate sh -c "$shtest_load" ;; # The harness's functions then always run in sh mode.
*) eval "$shtest_load" ;;
esac

case $SHTEST_OPENING in
builtin) shtest_load_builtin ;;
builtin-outside) shtest_load_builtin_outside ;;
on-demand) shtest_load_on_demand ;;
esac
