# Loaded into the script's shell just before the script. The runner has set
# shtest_harness (this folder), shtest_channel and shtest_script.
# shellcheck disable=SC2016,SC2034,SC2154

shtest_testing=
shtest_way=

case ${KSH_VERSION-} in
*'MIRBSD KSH'* | *'LEGACY KSH'*) shtest_family=mksh ;;
*) shtest_family=${BASH_VERSION+bash}${YASH_VERSION+yash}${ZSH_VERSION+zsh} ;;
esac

shtest_load='. "$shtest_harness/channel.sh"; . "$shtest_harness/take-over.sh"; . "$shtest_harness/intercept.sh"'
case $shtest_family in
zsh) emulate sh -c "$shtest_load" ;; # The harness's functions then always run in sh mode.
*) eval "$shtest_load" ;;
esac
