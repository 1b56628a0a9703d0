# Evaluates a body, or any other code that belongs to a test.
# Owns: shtest_evaluating shtest_redirected shtest_flags shtest_code shtest_word shtest_before shtest_after
# shellcheck disable=SC2154,SC2034,SC2016

# shtest_before and shtest_after name the functions that an adopted library runs before and after a test's code.
shtest_evaluating='' shtest_redirected='' shtest_before=: shtest_after=:

# A suite may redefine these two functions, so every body is run through them.
test_run_ () { shtest_run_body "$1"; }
test_eval_ () {
	shtest_code=${1-}
	case $# in 1 | 0) ;; *) shift; for shtest_word; do shtest_code="$shtest_code $shtest_word"; done ;; esac
	case $shtest_redirected in
	t) shtest_redirected=; shtest_eval ;;
	*) shtest_capture shtest_eval || return ;;
	esac
}

# Runs a command and captures its output for the report, unless the test is interactive.
shtest_capture () {
	case $shtest_attached,,${test_prereq-}, in
	t,*,INTERACTIVE,*) "$@" <&6 >&5 2>&5 ;;
	*) "$@" </dev/null 1<>"$shtest_channel/output" 2>&1 ;;
	esac
}

# Runs a body and then its clean-up. In between it reports the body's status, unless the body passed and there is no
# clean-up.
shtest_run_body () {
	"$shtest_before"
	shtest_evaluating=t shtest_flags=$-
	test_eval_ "$1"
	eval_ret=$? shtest_evaluating='' shtest_redirected=''
	case $- in *x*) case $shtest_flags in *x*) ;; *) set +x ;; esac ;; esac
	"$shtest_after"

	case $eval_ret,$shtest_wait,${test_cleanup-:} in
	0,,:) : ;;
	# A clean-up handler has called test_run_. Its status must not be reported as the body's.
	*,cleaning,*) shtest_clean_up test_cleanup; return "$eval_ret" ;;
	*)
		shtest_ask_ran "$eval_ret"
		shtest_wait=cleaning
		shtest_clean_up test_cleanup
		shtest_wait=ran
		return "$eval_ret"
		;;
	esac
}

# shtest_clean_up VARIABLE: runs the clean-up handlers in the variable, and empties it. A failure is left in eval_ret.
shtest_clean_up () {
	eval "set -- \"\${$1-}\"; $1=:"
	case $1 in '' | :) return 0 ;; esac
	"$shtest_before"
	shtest_code=$1 shtest_redirected=
	shtest_capture shtest_eval || eval_ret=$?
	"$shtest_after"
}

# Evaluates shtest_code.
shtest_eval () {
	set -- "$-" "$shtest_evaluating"
	case $shtest_family in mksh) set +e ;; esac # mksh obeys set -e inside an eval even in a condition.
	shtest_evaluating=t
	case ${trace:+$trace,${verbose-},${test_untraceable:+untraceable},$shtest_family} in
	t,t,,* | t,t,*,bash)
		case $shtest_family in bash) BASH_XTRACEFD=4 ;; esac
		if shtest_body "set -x; $shtest_code"
		then { shtest_evaluated 0 "$@"; } 2>/dev/null 4>&2
		else { shtest_evaluated "$?" "$@"; } 2>/dev/null 4>&2
		fi
		;;
	*)
		shtest_body "$shtest_code"
		shtest_evaluated "$?" "$@"
		;;
	esac
}

# Evaluates code in a separate function, so that it may use `local` and `return`.
shtest_body () {
	"$shtest_eval_prefix" eval "$1"
}

# In busybox sh, `command` also catches a fatal error in a subshell, which then goes on to run the rest of the script.
# Unlike dash, busybox has a `let` command.
case $shtest_family in
'') ! command -v let >/dev/null || shtest_body () { eval "$1"; } ;;
esac

# shtest_evaluated STATUS OPTIONS_BEFORE EVALUATING_BEFORE: restores the state from before shtest_eval, and returns
# STATUS.
shtest_evaluated () {
	case $2 in *x*) ;; *) set +x ;; esac
	shtest_evaluating=$3
	case $shtest_family,$2 in mksh,*e*) set -e ;; esac
	return "$1"
}

# When a test times out, the runner sends SIGVTALRM repeatedly, and each signal returns from one function of the body.
# The shell then waits for the runner, which ends the test's processes. SIGALRM cannot be used, because ksh93 needs it.
case $shtest_timed in
t) trap '{ case $shtest_evaluating in t) shtest_wait=${shtest_wait:-t}; return 124 ;; esac; } 2>/dev/null' VTALRM ;;
esac
