# Sends the calls of a program under test to its shim during an experiment. See docs/internals/audit.md.
#
# For each experiment the runner defines four functions:
#   shtest_is_program WORD...    whether the words start with a program; sets shtest_shims to the folder of its shims
#   shtest_has_path WORD         whether a path of a program is somewhere inside the word
#   shtest_find_calls KEY        sets shtest_calls to the indexes of the words before which a shim belongs
#   shtest_swap_code             replaces shtest_evaluated_code with its instrumented form, if there is one
# A function that bash exports may call shtest_audit_* in another shell, where they only run their arguments.
# Owns: shtest_auditing shtest_shims shtest_value shtest_value_of_* shtest_index shtest_indexes shtest_calls
# shtest_rest shtest_evaluated_code
# shellcheck disable=SC2154,SC2034,SC2317,SC3045

# Prepares the subshell of an experiment.
shtest_audit_begin () {
	shtest_auditing=t
	case $shtest_family in bash) export -f shtest_audit_call shtest_audit_job shtest_audit_eval ;; esac
	export SHTEST_CALL_PATH=
	unset SHTEST_AUDITED
	# The built-in library's helpers run their commands through this function.
	shtest_call () { shtest_audit_call "$@"; }
	# The trailing space makes the shell expand an alias in the next word too.
	alias shtest_audit_call='shtest_audit_call '
}

# shtest_shim_name DIRECTORY NAME: if the program is in PATH, puts its shim first, and stores the program's path.
shtest_shim_name () {
	shtest_rest=${PATH-}:
	while case $shtest_rest in '') return 0 ;; esac
	do
		shtest_found=${shtest_rest%%:*} shtest_rest=${shtest_rest#*:}
		shtest_found=${shtest_found:-.}/$2
		command [ -f "$shtest_found" ] && command [ -x "$shtest_found" ] && break
	done
	command printf '%s' "$shtest_found" >|"$1/.real"
	PATH=$1:$PATH
}

# shtest_shim_variable SHIM NAME VALUE: if the variable names a program, sets it to the shim and stores its value.
shtest_shim_variable () {
	case $3 in '') return 0 ;; esac
	! shtest_is_function "${3%% *}" || return 0
	command printf '%s' "$3" >|"${1%/*}/.real"
	eval "shtest_value_of_$2=\$3 $2=\$1"
}

# shtest_is_value VALUE WORD...: whether the words start with a variable's value, and that starts with a program.
shtest_is_value () {
	shtest_value=$1
	shift
	case "$1 ${2-} ${3-} ${4-} " in "${shtest_value:-//} "*) ;; *) return 1 ;; esac
	case $1 in */*) ;; *) case $(command -v "$1") in */*) ;; *) return 1 ;; esac ;; esac
}

# Runs a command. If it is a program under test, or a wrapper that runs one, the program runs through its shim.
shtest_audit_call () {
	case ${shtest_auditing-},$# in
	,* | t,0) "$@" ;;
	*)
		if ! shtest_is_program "$@"
		then if shtest_mentions_program "$@"; then shtest_run_wrapper "$@"; else "$@"; fi
		elif command [ "$1" = "${1##*/}" ] && command [ -f "$shtest_shims/$1" ]
		then
			# The name may be a function, so use PATH. Adding the folder twice tells the shim that the test
			# had changed PATH.
			case ${PATH-} in "$shtest_shims":*) "$@" ;; *) PATH=$shtest_shims:$shtest_shims:${PATH-} "$@" ;; esac
		else "$shtest_shims/.given" "$SHTEST_CALL_PATH" "$@"
		fi
		;;
	esac
}

# Like shtest_audit_call, for a background job. It must not fork, so that $! is the id of the command.
shtest_audit_job () {
	case ${shtest_auditing-} in t)
		! shtest_is_program "$@" || exec "$shtest_shims/.given" "$SHTEST_CALL_PATH" "$@"
		! shtest_mentions_program "$@" || shtest_run_wrapper exec "$@"
	esac
	case ${1-} in */*) exec "$@" ;; esac
	shtest_is_function "$1" 2>/dev/null || case $(command -v "$1") in */*) exec "$@" ;; esac
	"$@"
}

# Returns whether a program under test is named in the arguments of a command that is not a function.
shtest_mentions_program () {
	shtest_find_mentions "$@"
	case $shtest_indexes in '') return 1 ;; esac
	! shtest_is_function "$1" 2>/dev/null
}

# Sets shtest_indexes to the indexes of the words that name a program under test. The command's name has index 0.
shtest_find_mentions () {
	shtest_index=0 shtest_indexes=
	while case $# in 1) false ;; esac
	do
		shift
		shtest_index=$((shtest_index + 1))
		if shtest_is_program "$@"
		then shtest_indexes="$shtest_indexes $shtest_index"
		elif shtest_has_path "$1"
		then shtest_indexes="$shtest_indexes -$shtest_index"
		fi
	done
}

# Runs a command whose arguments name a program under test. Only the runner knows the options of wrappers such as
# env and xargs, so this reports the command, and inserts shims where the runner has said so after an earlier report.
shtest_run_wrapper () {
	shtest_find_mentions "$@"
	shtest_rest='' shtest_value="${SHTEST_CALL_PATH-} $#$shtest_indexes ${1##*/}"
	for shtest_word
	do
		shtest_rest=$shtest_rest$shtest_word$shtest_separator
	done
	shtest_tell mentions "$shtest_value" "$shtest_indexes" "$shtest_rest"
	shtest_find_calls "$shtest_value"

	# Each iteration moves one word from the front to the end.
	shtest_index=0 shtest_rest=$#
	while command [ "$shtest_index" -lt "$shtest_rest" ]
	do
		case $shtest_calls in *" $shtest_index "*)
			shtest_find_shims "$@"
			set -- "$@" "$shtest_shims/.given" "$SHTEST_CALL_PATH"
		esac
		set -- "$@" "$1"
		shift
		shtest_index=$((shtest_index + 1))
	done
	"$@"
}

# Sets shtest_shims for the first program among the words. An interpreter and its options may come before it.
shtest_find_shims () {
	until shtest_is_program "$@" || command [ $# = 1 ]
	do
		shift
	done
}

# Prints the code that eval should run for these words, and reports them so that the runner can instrument them.
shtest_audit_eval () {
	IFS=' '
	shtest_evaluated_code=$*
	case ${shtest_auditing-} in t) shtest_tell evaluates "$shtest_evaluated_code"; shtest_swap_code ;; esac
	command printf '%s' "$shtest_evaluated_code"
}
