# Evaluates what evaluate.sh has no short way for: traced bodies, clean-up, prerequisites, and shells with quirks.
# shellcheck disable=SC2154,SC2034

shtest_run_code () {
	set -- "$1" "$-" "$shtest_evaluating"
	case $shtest_family in
	mksh) set +e ;; # mksh heeds set -e inside an eval even in a condition.
	esac
	shtest_evaluating=t
	case ${trace-},${verbose-},${test_untraceable:+untraceable},$shtest_family in
	t,t,,* | t,t,*,bash)
		case $shtest_family in bash) BASH_XTRACEFD=4 ;; esac
		if shtest_body "set -x; $1"
		then { shtest_evaluated 0 "$2" "$3"; } 2>/dev/null 4>&2
		else { shtest_evaluated "$?" "$2" "$3"; } 2>/dev/null 4>&2
		fi
		;;
	*)
		shtest_body "$1"
		shtest_evaluated "$?" "$2" "$3"
		;;
	esac
}

# A function of its own, so that the code may use `local` and `return`.
# With `command`, an error in the code ends the eval and not the shell.
shtest_body () {
	command eval "$1"
}

# shtest_evaluated STATUS OPTIONS_BEFORE EVALUATING_BEFORE
shtest_evaluated () {
	case $2 in *x*) ;; *) set +x ;; esac
	shtest_evaluating=$3
	case $shtest_family,$2 in mksh,*e*) set -e ;; esac
	return "$1"
}

shtest_eval () {
	shtest_code=
	for shtest_word
	do
		shtest_code=$shtest_code${shtest_code:+ }$shtest_word
	done
	case $shtest_redirected in
	t) shtest_redirected=; shtest_run_code "$shtest_code" ;;
	*) shtest_run_code "$shtest_code" </dev/null 1<>"$shtest_channel/output" 2>&1 || return ;;
	esac
}
