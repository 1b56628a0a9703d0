# Loads an instrumented copy in place of a script or a sourced file. See runner/script/explain/copies.ts.
# Owns: shtest_located shtest_home shtest_before_home shtest_copy shtest_first_word shtest_old_alias shtest_old_expand
# shellcheck disable=SC2154,SC2034,SC3044

# shtest_locate STATUS FILE: asks the runner about a file, and sets shtest_located to the name to source.
shtest_locate () {
	case $- in *a*) shtest_unexported shtest_locate "$@"; return ;; esac
	shtest_located=${2-}
	# A time limit must not interrupt the question, because its answer would be left unread.
	shtest_saved=${shtest_evaluating-} shtest_evaluating=
	# The runner resolves a relative name from $PWD, which a script may have set to anything.
	# shellcheck disable=SC3013
	case $#,${2-} in 2,*/*) ! command [ . -ef "${PWD-}" ] || shtest_ask locate "$2" "$PWD" "$shtest_family" ;; esac
	shtest_evaluating=$shtest_saved
	return "$1"
}

# The runner answers with one of shtest_use_copy, shtest_visit_copy and shtest_substitute_copy.

# shtest_use_copy PATH: sources the copy under its own name.
shtest_use_copy () { shtest_located=$1; }

# shtest_visit_copy DIRECTORY: enters the directory in which the file's relative name leads to the copy.
shtest_visit_copy () {
	shtest_home=$PWD shtest_before_home=${OLDPWD-unset}
	command cd "$1" || exit
}

# The first command of such a copy. It returns to the original directory, and keeps $?.
shtest_come_back () {
	set -- "$?"
	command cd "$shtest_home" || exit
	shtest_restore OLDPWD "$shtest_before_home"
	return "$1"
}

# shtest_substitute_copy WORD TEXT return|exit: for a file with an absolute name in bash, where each function remembers
# the name of its file and shows it in error messages, BASH_SOURCE and `caller`. bash opens the real file. An alias for
# the file's first word then evaluates the instrumented TEXT, and leaves the file.
shtest_substitute_copy () {
	# bash 3 numbers the lines of an eval differently. In POSIX mode a reserved word cannot be an alias.
	case $BASH_VERSION in [1-3].*) return ;; esac
	case $1 in if | for | while | until | case | select | function | time | coproc | '[[') ! shopt -qo posix || return 0 ;; esac
	shtest_first_word=$1 shtest_copy=$2 shtest_old_expand=-s
	eval 'shtest_old_alias=${BASH_ALIASES[$1]-}'
	shopt -q expand_aliases || shtest_old_expand=-u
	shopt -s expand_aliases
	# shellcheck disable=SC2139
	alias "$1=\\shtest_remove_alias && \\:; \\eval \"\$shtest_copy\"; \\$3; $1"
}

# Undoes the changes of shtest_substitute_copy, and keeps $?.
shtest_remove_alias () {
	set -- "$?"
	unalias "$shtest_first_word"
	# shellcheck disable=SC2139
	case $shtest_old_alias in ?*) alias "$shtest_first_word=$shtest_old_alias" ;; esac
	shopt "$shtest_old_expand" expand_aliases
	return "$1"
}
