# Intercepts `.` and `source` until the script has a library, and asks the runner what to do with each file.
# Owns: shtest_source shtest_file shtest_at shtest_aliases shtest_dot_takes_arguments
# shellcheck disable=SC2154,SC2034,SC2016,SC2142,SC2240,SC3044

# shtest_plan_source COUNT PARAMETER... FILE ARGUMENT...
# Sets shtest_source to code that performs `. FILE ARGUMENT...` for a caller with COUNT positional parameters.
shtest_plan_source () {
	shtest_at=1 shtest_source=
	while case $((shtest_at > $1)) in 1) break ;; esac
	do
		shtest_source="$shtest_source \"\${$((shtest_at += 1))}\""
	done
	shift "$shtest_at"
	case ${1-} in --) shift; shtest_at=$((shtest_at + 1)) ;; esac
	shtest_file=${1-}
	case $shtest_dot_takes_arguments,$#,$shtest_source in
	,*) shtest_source="set --$shtest_source"'; \. "$shtest_file"' ;;
	t,[01],?*) shtest_source='\. "$shtest_file"'$shtest_source ;;
	*) shtest_source="shift $((shtest_at + 1))"'; \. "$shtest_file" ${1+"$@"}' ;;
	esac
	# Code that was parsed while the alias existed still calls this after the library has loaded.
	case $shtest_library_mode in '') shtest_ask_library source "$shtest_file" "${PATH-}" ;; esac
}

shtest_restore () {
	case $2 in
	unset) unset "$1" ;;
	*) eval "$1=\$2" ;;
	esac
}

shtest_stop_intercepting () {
	unalias . source 2>/dev/null || :
	shtest_restore BASH_ENV "$SHTEST_BASH_ENV"
	unset SHTEST_BASH_ENV SHTEST_CHANNEL SHTEST_HARNESS SHTEST_OPENING SHTEST_PID SHTEST_SCRIPT
	case $shtest_aliases in off) shopt -u expand_aliases ;; esac
}

# If the script restarts itself under bash, bash-env.sh loads the harness again.
SHTEST_BASH_ENV=${BASH_ENV-unset} BASH_ENV='$SHTEST_HARNESS/bash-env.sh'
export SHTEST_BASH_ENV BASH_ENV SHTEST_PID="$$"

shtest_aliases=on
case $shtest_family in
bash) shopt -q expand_aliases || { shtest_aliases=off; shopt -s expand_aliases; } ;;
esac

# The alias sources dot.sh instead of calling a function, in which `declare` would create local variables. dash cannot
# pass arguments to a sourced file, so it uses a function; it has no `declare`.
shtest_dot_takes_arguments=
shtest_dot () {
	. "$shtest_harness/dot.sh"
}
shtest_try_dot_arguments () {
	# `command` keeps the shell from exiting if it rejects the argument.
	command . "$shtest_harness/dot.sh" probe 2>/dev/null || :
}
shtest_try_dot_arguments ignored

case $shtest_dot_takes_arguments in
t)
	alias .='\. "$shtest_harness/dot.sh" "$#" "$@"'
	! command -v source >/dev/null || alias source='\. "$shtest_harness/dot.sh" "$#" "$@"'
	;;
*)
	alias .='shtest_dot "$#" "$@"'
	;;
esac
