# Evaluates a body, or any other code that belongs to a test.
# shellcheck disable=SC2154,SC2034

shtest_evaluating=

# A function of its own, so that the code may use `local` and `return`.
# With `command`, an error in the code ends the eval and not the shell.
shtest_body () {
	command eval "$1"
}

shtest_run_code () {
	set -- "$1" "$-" "$shtest_evaluating"
	case $shtest_family in
	mksh) set +e ;; # mksh heeds set -e inside an eval even in a condition.
	esac
	case ${trace-},${verbose-},${test_untraceable:+untraceable},$shtest_family in
	t,t,*,bash) BASH_XTRACEFD=4 shtest_trace='set -x; ' ;;
	t,t,,*) shtest_trace='set -x; ' ;;
	*) shtest_trace= ;;
	esac

	shtest_evaluating=t
	if shtest_body "$shtest_trace$1"
	then { shtest_evaluated 0 "$2" "$3"; } 2>/dev/null 4>&2
	else { shtest_evaluated "$?" "$2" "$3"; } 2>/dev/null 4>&2
	fi
}

# shtest_evaluated STATUS OPTIONS_BEFORE EVALUATING_BEFORE
shtest_evaluated () {
	shtest_evaluating=$3
	case $2 in *x*) ;; *) set +x ;; esac
	case $shtest_family,$2 in mksh,*e*) set -e ;; esac
	return "$1"
}

test_eval_ () {
	shtest_code=
	for shtest_word
	do
		shtest_code=$shtest_code${shtest_code:+ }$shtest_word
	done
	shtest_run_code "$shtest_code" </dev/null 1<>"$shtest_channel/output" 2>&1 || return
}

# The marks that the runner has a plugin put between the links of a body.
shtest_link () {
	set -- "$1" "$?"
	shtest_tell link "$1" || :
	return "$2"
}

shtest_link_failed () {
	set -- "$?"
	shtest_tell link-failed "$1" || :
	return "$1"
}

# Under a time limit the runner signals until the body has unwound, a function at a time.
# ksh93 has its own use for SIGALRM.
case $shtest_timed in
t) trap '{ shtest_woken=t; case $shtest_evaluating in t) return 124 ;; esac; } 2>/dev/null' VTALRM ;;
esac
