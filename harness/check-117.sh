# The exit-117 check. After a command that fails with 117, a body that is one
# && chain runs nothing and still has that status. The line that reads the
# status is lost if the body ends in an operator or an open here-doc.
# Owns: shtest_seen
# shellcheck disable=SC2154,SC2034

shtest_117 () {
	return 117
}

# shtest_check_chain [BEFORE AFTER]. A function of its own, since a broken body may reach a `return`.
shtest_check_chain () {
	"$shtest_eval_prefix" eval "shtest_117 && ${1-}$shtest_text${2-}

shtest_seen=\$?"
}

# For a subshell: the status says what shtest_seen would.
shtest_check_chain_in_subshell () {
	shtest_check_chain
	case $?,$shtest_seen in
	*,117) return 118 ;;
	0, | 117,) return 117 ;;
	esac
	return 1
}

# shtest_parses [MORE]. In a subshell, since a syntax error ends yash and mksh even under `command`.
shtest_parses () {
	(eval "shtest_unused () { :$shtest_nl$shtest_text${1-}$shtest_nl}") >/dev/null 2>&1
}

# Succeeds if the open test's body is to run; if not, the runner has been told what was seen.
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
