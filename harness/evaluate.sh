# Evaluates a body, or any other code that belongs to a test.
# shellcheck disable=SC2154,SC2034,SC2016

shtest_evaluating='' shtest_redirected='' shtest_unchecked=''

# shtest_provide NAME CODE: defines one of the library's functions, unless an adopted library keeps its own.
shtest_provide () {
	case " ${shtest_kept-} " in
	*" $1 "*) ;;
	*) eval "$1 () { $2; }" ;;
	esac
}

# A suite may define these two anew, so every body goes through them.
shtest_provide test_run_ 'shtest_run_body "$1"'
shtest_provide test_eval_ '
	case $#,$shtest_redirected,${trace-},$shtest_family in
	1,t,, | 1,t,,bash) shtest_redirected=; command eval "$1" ;; # The usual case, at the least cost.
	*) shtest_eval "$@" ;;
	esac'

# An adopted library may have work to do around a test's code.
shtest_before=: shtest_after=:

# Runs a body and its clean-up. Tells the runner between the two, unless there is nothing to decide.
shtest_run_body () {
	shtest_evaluating=
	case $shtest_unchecked in
	t)
		# The call is from a wrapper's own test function.
		shtest_unchecked='' shtest_redirected=''
		case $1 in
		"$shtest_text")
			shtest_sound "$shtest_how" "$1" </dev/null 1<>"$shtest_channel/output" 2>&1 || return
			set -- "$shtest_marked"
			;;
		esac
		;;
	esac

	case $shtest_before in :) ;; *) eval "$shtest_before" ;; esac
	shtest_evaluating=t shtest_flags=$-
	test_eval_ "$1"
	eval_ret=$? shtest_evaluating='' shtest_redirected=''
	case $shtest_flags,$- in *x*,*) ;; *,*x*) set +x ;; esac
	case $shtest_after in :) ;; *) eval "$shtest_after" ;; esac

	case $eval_ret,$shtest_wait,${test_cleanup-:} in 0,,:) return 0 ;; esac
	shtest_ran=t
	shtest_ask ran "$shtest_number" "$eval_ret"
	shtest_clean_up
	return "$eval_ret"
}

shtest_clean_up () {
	set -- "${test_cleanup-:}"
	test_cleanup=:
	shtest_handlers "$1"
}

# Runs clean-up handlers, which leave their failure in eval_ret.
shtest_handlers () {
	case $1 in '' | :) return 0 ;; esac
	shtest_redirected=
	eval "$shtest_before"
	shtest_eval "$1" || eval_ret=$?
	eval "$shtest_after"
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

# The marks that the runner has a plugin put between the links of a body.
shtest_link () {
	set -- "$1" "$?"
	shtest_note "$1" 1<>"$shtest_channel/output" || :
	return "$2"
}

shtest_link_failed () {
	set -- "$?"
	shtest_note "?$1" 1<>"$shtest_channel/output" || :
	return "$1"
}

# Under a time limit the runner signals until the body has unwound, a function at a time.
# ksh93 has its own use for SIGALRM.
case $shtest_timed in
t) trap '{ shtest_woken=t; case $shtest_evaluating in t) return 124 ;; esac; } 2>/dev/null' VTALRM ;;
esac
