# Leads a call of a program under test to its shim, where neither PATH nor a variable would.
# The runner defines shtest_is_program WORD..., which leaves the folder of the program's shims in shtest_shims,
# and shtest_swap_code, which changes shtest_evaluated_code if it knows a routed form of it.
# A function that bash exports may call the three that a route names. There, with no bench, they stand aside.
# Owns: shtest_shims shtest_value shtest_passed shtest_previous shtest_evaluated_code
# shellcheck disable=SC2154,SC2034

# Runs a command.
shtest_detour () {
	case ${shtest_bench:+here},${1-},${2-} in
	,* | here,command,-[vV]) "$@" ;;
	*)
		if ! shtest_starts_program "$@"
		then if shtest_is_wrapper "${1-}"; then shtest_splice "$@"; else "$@"; fi
		elif command [ "$1" = "${1##*/}" ] && command [ -f "$shtest_shims/$1" ]
		then
			# The name may be a function's. To stand twice tells the shim that the test's PATH did not lead to it.
			case ${PATH-} in "$shtest_shims":*) "$@" ;; *) PATH=$shtest_shims:$shtest_shims:${PATH-} "$@" ;; esac
		else "$shtest_shims/.given" "$SHTEST_ROUTE" "$@"
		fi
		;;
	esac
}

# The same for a background job, whose id must be the program's.
shtest_detour_job () {
	case ${shtest_bench-} in ?*) ! shtest_starts_program "$@" || exec "$shtest_shims/.given" "$SHTEST_ROUTE" "$@" ;; esac
	case ${1-} in */*) exec "$@" ;; esac
	"$@"
}

# shtest_is_value VALUE WORD...: whether the words start with a variable's value, and that with a program.
shtest_is_value () {
	shtest_value=$1
	shift
	case "$1 ${2-} ${3-} ${4-} " in "${shtest_value:-//} "*) ;; *) return 1 ;; esac
	case $1 in */*) ;; *) case $(command -v "$1") in */*) ;; *) return 1 ;; esac ;; esac
}

shtest_is_wrapper () {
	case ${1##*/} in env | xargs | exec | command | nice | nohup | setsid | stdbuf | timeout | find) ;; *) return 1 ;; esac
}

# The program may be a script that is given to its interpreter.
shtest_starts_program () {
	case $# in 0) return 1 ;; esac
	shtest_is_program "$@" && return
	case ${1##*/} in sh | [bd]ash | [kz]sh | python | python[0-9]* | perl | ruby | node) ;; *) return 1 ;; esac
	shift
	case ${1-} in -*c*) return 1 ;; -*) shift ;; esac
	case $# in 0) return 1 ;; esac
	shtest_is_program "$@"
}

# Runs a wrapper such as env or xargs, with the shim before its command if that is a program under test.
# shtest_passed counts the words that are yet to be looked at, which stay in front.
shtest_splice () {
	shtest_passed=$# shtest_previous='' shtest_rest=seeking
	case ${1##*/} in find) shtest_rest=finding ;; esac
	while case $shtest_passed in 0) false ;; esac
	do
		case $shtest_rest,$1 in
		finding,-exec | finding,-execdir) shtest_rest=seeking ;;
		seeking,-* | seeking,*=*) ;;
		seeking,*)
			if shtest_starts_program "$@"
			then shtest_rest=; set -- "$@" "$shtest_shims/.given" "$SHTEST_ROUTE"
			elif ! shtest_is_wrapper "$1"
			then case $shtest_previous,$1 in -?,* | *,[0-9]*) ;; *) shtest_rest= ;; esac
			fi
			;;
		esac
		shtest_previous=$1 shtest_passed=$((shtest_passed - 1))
		set -- "$@" "$1"
		shift
	done
	"$@"
}

# Prints what eval is to run in place of these words. The runner learns of them for the next experiment.
shtest_reroute () {
	IFS=' '
	shtest_evaluated_code=$*
	case ${shtest_bench-} in ?*) shtest_tell evaluates "$shtest_evaluated_code"; shtest_swap_code ;; esac
	command printf '%s' "$shtest_evaluated_code"
}
