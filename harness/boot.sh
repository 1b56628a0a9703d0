# Loaded into the script's shell just before the script. launcher.sh has set the SHTEST_ variables.
# Owns: shtest_harness shtest_channel shtest_family shtest_eval_prefix shtest_load
# shellcheck disable=SC2016,SC2034,SC2153,SC2154

# shtest_eval_prefix is put before `eval`, so that an error in the evaluated code does not end the shell.
shtest_harness=$SHTEST_HARNESS shtest_channel=$SHTEST_CHANNEL shtest_family='' shtest_eval_prefix=command

# shtest_is SHELL VERSION BUILTIN: records the kind of shell. It also checks for a built-in command, because a version
# variable may have been inherited from another shell.
shtest_is () {
	case $2 in ?*) ! command -v "$3" >/dev/null || shtest_family=$1 ;; esac
}
shtest_is yash "${YASH_VERSION-}" type
case ${KSH_VERSION-} in
Version*) shtest_is ksh93 t whence ;;
*KSH*) shtest_is mksh t whence ;;
esac
shtest_is zsh "${ZSH_VERSION-}" emulate
shtest_is bash "${BASH_VERSION-}" shopt

# Makes bash record these signals' default actions before it installs handlers of its own. See finish.sh.
case $shtest_family in bash) trap - TERM HUP USR1 USR2 ;; esac

shtest_load='. "$shtest_harness/channel.sh"; . "$shtest_harness/probes.sh"; . "$shtest_harness/library.sh"; . "$shtest_harness/intercept.sh"'
case $shtest_family in
zsh) emulate sh -c "$shtest_load" ;; # The harness's functions then always run in sh mode.
*) eval "$shtest_load" ;;
esac

case $SHTEST_OPENING in
builtin) shtest_ask_library builtin ;;
builtin-outside) shtest_ask_library builtin; command cd "$shtest_start" && shtest_outside=$PWD ;;
on-demand) shtest_load_on_demand ;;
esac
