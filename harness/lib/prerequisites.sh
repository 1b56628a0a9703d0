# Prerequisites. The satisfied ones are listed in satisfied_prereq, which suites' wrappers read. The code of a lazy
# prerequisite is stored in shtest_lazy_code_NAME until it is first needed.
# shellcheck disable=SC2034,SC2154,SC3028

shtest_evaluating_prereqs=' '

test_set_prereq() {
	case $#:${1-} in
	1:*,* | 1: | 1:! | [!1]* | 1[!:]*) shtest_usage 'test_set_prereq [!]NAME, once for each name' ${1+"$@"} ;;
	1:!*) test_unset_prereq "${1#?}" ;;
	*) shtest_is_satisfied "$1" || satisfied_prereq="$satisfied_prereq$1 " ;;
	esac
}

test_unset_prereq() {
	{ [ "$#" -eq 1 ] && [ -n "$1" ]; } || shtest_usage 'test_unset_prereq NAME' ${1+"$@"} || return 1
	! shtest_is_name "$1" || unset "shtest_lazy_code_$1" "shtest_why_$1"
	while shtest_is_satisfied "$1"
	do
		satisfied_prereq="${satisfied_prereq%%" $1 "*} ${satisfied_prereq#*" $1 "}"
	done
}

test_lazy_prereq() {
	{ [ "$#" -eq 2 ] && shtest_is_name "$1" && [ -n "$2" ]; } ||
		shtest_usage 'test_lazy_prereq NAME CODE' ${1+"$@"} || return 1
	eval "shtest_lazy_code_$1=\$2 shtest_why_$1="
}

test_have_prereq() {
	missing_prereq=
	shtest_missing_why=
	for shtest_wanted in ${1+"$@"}
	do
		shtest_wanted=${shtest_wanted%,},
		while [ -n "${shtest_wanted#,}" ]
		do
			shtest_ask_for "${shtest_wanted%%,*}"
			shtest_wanted=${shtest_wanted#*,}
		done
	done
	[ -z "$missing_prereq" ]
}

test_declared_prereq() {
	{ [ "$#" -eq 1 ] && [ -n "$1" ]; } || shtest_usage 'test_declared_prereq NAME' ${1+"$@"} || return 1
	case ,${test_prereq-}, in *,"$1",*) return 0 ;; esac
	return 1
}

shtest_is_satisfied() {
	case $satisfied_prereq in *" $1 "*) return 0 ;; esac
	return 1
}

# shtest_ask_for [!]NAME: adds the prerequisite to missing_prereq unless it is satisfied.
shtest_ask_for() {
	case $1 in
	'') return 0 ;;
	'!'*) shtest_holds "${1#?}" || return 0 ;;
	*) ! shtest_holds "$1" || return 0 ;;
	esac
	missing_prereq=$1${missing_prereq:+,}$missing_prereq
	! shtest_is_name "$1" || eval "shtest_missing_why=\${shtest_why_$1:-\$shtest_missing_why}"
	case " ${GIT_TEST_REQUIRE_PREREQ-} " in
	*[\ ,]"$1"[\ ,]*) shtest_bail "the prerequisite $1 is missing, and GIT_TEST_REQUIRE_PREREQ requires it" ;;
	esac
}

shtest_holds() {
	! shtest_is_satisfied "$1" || return 0
	case $1 in
	'' | *[\ \	"$shtest_nl"]*)
		shtest_bug "no prerequisite can be named '$1': separate names with commas only, and check the quotes" || return 1
	esac
	case $shtest_evaluating_prereqs in
	*" $1 "*) shtest_bug "the lazy prerequisite $1 depends on itself" || return 1 ;;
	esac
	shtest_is_name "$1" || return 1
	eval "set -- \"\$1\" \${shtest_lazy_code_$1+\"\$shtest_lazy_code_$1\"}"
	[ "$#" -eq 2 ] || return 1
	unset "shtest_lazy_code_$1"
	shtest_try_prereq "$1" "$2" || return 1
	satisfied_prereq="$satisfied_prereq$1 "
}

# shtest_try_prereq NAME CODE: runs a lazy prerequisite's code in a subshell and in a temporary directory.
shtest_try_prereq() {
	shtest_scratch=$(command mktemp -d "$TRASH_DIRECTORY/prereq.XXXXXX") ||
		shtest_bug "cannot make a directory in which to try the prerequisite $1" || return 1
	shtest_prereq_status=0
	(
		command cd "$shtest_scratch" || exit 1
		shtest_evaluating_prereqs="$shtest_evaluating_prereqs$1 "
		shtest_testing=t shtest_own_subshell=${BASH_SUBSHELL-0} test_cleanup=:
		if test_eval_ "$2"; then eval_ret=0; else eval_ret=$?; fi
		eval "$test_cleanup" >&3 2>&4
		exit "$((eval_ret > 255 ? 1 : eval_ret))"
	) || shtest_prereq_status=$?
	command rm -rf "$shtest_scratch" 2>/dev/null ||
		{ command chmod -R u+rwx "$shtest_scratch" && command rm -rf "$shtest_scratch"; }
	[ "$shtest_prereq_status" -ne 125 ] || shtest_bug "the prerequisite $1 is retired: its code ended with status 125" || return 1
	[ "$shtest_prereq_status" -eq 0 ]
}
