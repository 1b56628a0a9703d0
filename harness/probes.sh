# The probes that the runner has a plugin put round commands, to explain a failure: see docs/guides/debugging.md.
#
# A probe has an ID and an OWNER: the function that it is in or, in a body, the number of holds round it. The holds
# form a stack of calls. A function's probes are live only if the top hold names it, so a failure that was expected,
# in a call that has no hold, says nothing and costs no system call.
# Owns: shtest_depth shtest_serial shtest_idle shtest_callee shtest_was shtest_operands shtest_located shtest_gap
# shtest_home shtest_before_home shtest_hold_*
# shellcheck disable=SC2154,SC2034

# The gap is the bytes 037 and 034.
shtest_pid=$$ shtest_depth=0 shtest_serial=0 shtest_idle=0 shtest_callee='' shtest_gap=''

# shtest_hold STATUS ID OWNER CALLEE VALUES
shtest_hold () {
	case $- in *a*) shtest_unexported shtest_hold "$@"; return ;; esac
	shtest_was=$1
	case $shtest_idle,$3 in
	*,[0-9]*) shtest_depth=$3 shtest_idle=0 ;;
	0,"$shtest_callee") ;;
	*) shtest_idle=$((shtest_idle + 1)); return "$1" ;;
	esac
	shtest_depth=$((shtest_depth + 1)) shtest_serial=$((shtest_serial + 1)) shtest_callee=$4
	eval "shtest_hold_id$shtest_depth=\$2 shtest_hold_in$shtest_depth=\${PWD-} shtest_hold_of$shtest_depth=$shtest_serial,\$5"
	return "$1"
}

# shtest_release STATUS ID OWNER
shtest_release () {
	case $- in *a*) shtest_unexported shtest_release "$@"; return ;; esac
	case $shtest_idle,$3 in
	*,[0-9]*) shtest_depth=$3 shtest_idle=0 shtest_callee= ;;
	0,*)
		# A hold above this one was never released if an eval has returned from its function.
		eval "shtest_callee=\${shtest_hold_id$shtest_depth-}"
		case $shtest_callee in
		"$2") shtest_depth=$((shtest_depth - 1)) shtest_callee=$3 ;;
		*) shtest_callee= ;;
		esac
		;;
	*) shtest_idle=$((shtest_idle - 1)) ;;
	esac
	return "$1"
}

shtest_unexported () {
	set +a
	if "$@"; then set -a; else set -- "$?"; set -a; return "$1"; fi
}

# shtest_failed STATUS FAILURE ID OWNER VALUES FILE... [GAP WORD...]
shtest_failed () {
	case $2,$shtest_idle,$4 in
	0,* | ,*) ;;
	*,*,[0-9]* | *,0,"$shtest_callee")
		(\. "$shtest_harness/witness.sh") 2>/dev/null 4>&2 >>"$shtest_channel/trail.$shtest_number" || :
		;;
	esac
	return "$1"
}

# For the function that stands in for `test`.
shtest_resume () {
	shtest_operands=$shtest_gap
	return "$shtest_was"
}

shtest_keep () {
	case $1 in 0) return 0 ;; esac
	shtest_was=$1
	shift
	shtest_operands=$shtest_gap$#
	for shtest_word
	do
		shtest_operands=$shtest_operands$shtest_gap$shtest_word
	done
	return "$shtest_was"
}

. "$shtest_harness/copies.sh"
