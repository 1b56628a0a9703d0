# The exit-117 check detects a missing &&. The body is evaluated after `shtest_117 &&`, which fails with status 117. If
# the body is one && chain, nothing runs and the status is still 117. If the body ends in an operator or an unclosed
# here-doc, the line that records the status is swallowed.
# Owns: shtest_seen
# shellcheck disable=SC2154,SC2034

shtest_117 () {
	return 117
}

# shtest_check_chain [BEFORE AFTER]: runs the check. It is a separate function because a broken body may reach a
# `return`.
shtest_check_chain () {
	"$shtest_eval_prefix" eval "shtest_117 && ${1-}$shtest_text${2-}

shtest_seen=\$?"
}

# Runs the check in a subshell, which cannot set shtest_seen. Returns 118 if the body passed, and 117 if the status was
# swallowed.
shtest_check_chain_in_subshell () {
	shtest_check_chain
	case $?,$shtest_seen in
	*,117) return 118 ;;
	0, | 117,) return 117 ;;
	esac
	return 1
}

# shtest_parses [MORE]: succeeds if the body followed by MORE is valid syntax. It uses a subshell, because a syntax
# error ends yash and mksh even under `command`.
shtest_parses () {
	(eval "shtest_unused () { :$shtest_nl$shtest_text${1-}$shtest_nl}") >/dev/null 2>&1
}

# Succeeds if the current test's body may run. Otherwise it reports the result of the check to the runner.
shtest_sound () {
	shtest_seen=
	case $shtest_how,$shtest_family in
	plain,*) shtest_check_chain ;;
	grouped,*) shtest_check_chain '{ ' "$shtest_nl}" ;;
	isolated,*) (shtest_check_chain_in_subshell) ;;
	flawed,yash | flawed,mksh) shtest_parses && shtest_seen=117 ;;
	*) shtest_seen=117 ;;
	esac
	case $shtest_seen,$?,$shtest_how in
	117,* | ,118,isolated) : ;;
	,0,plain | ,117,*) shtest_refuse swallowed ;;
	*) shtest_refuse refused ;;
	esac
}

shtest_refuse () {
	if shtest_parses
	then shtest_ask unsound "$1" whole
	elif shtest_parses "$shtest_nl:"
	then shtest_ask unsound "$1" continued
	else shtest_ask unsound "$1" no
	fi
	return 1
}
