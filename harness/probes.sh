# The probes that record why a command failed. See docs/internals/instrumentation.md.
#
# A probe has an ID and an OWNER: the function that contains it or, in a body, the number of frames around it. Frames
# form a stack of calls. A function's probes are active only if the top frame names that function, so an expected
# failure, whose call has no frame, records nothing and costs no system call.
# Owns: shtest_pid shtest_depth shtest_serial shtest_idle shtest_callee shtest_saved shtest_operands shtest_gap
# shtest_frame_*
# shellcheck disable=SC2154,SC2034

# shtest_gap is a separator that consists of the bytes 037 and 034.
shtest_pid=$$ shtest_depth=0 shtest_serial=0 shtest_idle=0 shtest_callee='' shtest_gap=''

# shtest_push STATUS ID OWNER CALLEE VALUES: adds a frame to the stack before a command runs.
shtest_push () {
	case $- in *a*) shtest_unexported shtest_push "$@"; return ;; esac
	shtest_saved=$1
	case $shtest_idle,$3 in
	*,[0-9]*) shtest_depth=$3 shtest_idle=0 ;;
	0,"$shtest_callee") ;;
	*) shtest_idle=$((shtest_idle + 1)); return "$1" ;;
	esac
	shtest_depth=$((shtest_depth + 1)) shtest_serial=$((shtest_serial + 1)) shtest_callee=$4
	eval "shtest_frame_id$shtest_depth=\$2 shtest_frame_in$shtest_depth=\${PWD-} shtest_frame_of$shtest_depth=$shtest_serial,\$5"
	return "$1"
}

# shtest_pop STATUS ID OWNER: removes a command's frame from the stack after the command has run.
shtest_pop () {
	case $- in *a*) shtest_unexported shtest_pop "$@"; return ;; esac
	case $shtest_idle,$3 in
	*,[0-9]*) shtest_depth=$3 shtest_idle=0 shtest_callee= ;;
	0,*)
		# If an eval has returned from a function, that function's frame was never popped.
		eval "shtest_callee=\${shtest_frame_id$shtest_depth-}"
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

# shtest_failed STATUS FAILURE ID OWNER VALUES FILE... [GAP WORD...]: records a failure, if the probe is active.
shtest_failed () {
	case $2,$shtest_idle,$4 in
	0,* | ,*) ;;
	*,*,[0-9]* | *,0,"$shtest_callee")
		(\. "$shtest_harness/failure-record.sh") 2>/dev/null 4>&2 >>"$shtest_channel/failures.$shtest_number" || :
		;;
	esac
	return "$1"
}

# shtest_report_secrets STATUS: follows a command in a function that may have set a secret.
shtest_report_secrets () {
	shtest_tell_secrets || :
	return "$1"
}

# shtest_resume and shtest_keep are for the wrapper function around `test`.
shtest_resume () {
	shtest_operands=$shtest_gap
	return "$shtest_saved"
}

shtest_keep () {
	case $1 in 0) return 0 ;; esac
	shtest_saved=$1
	shift
	shtest_operands=$shtest_gap$#
	for shtest_word
	do
		shtest_operands=$shtest_operands$shtest_gap$shtest_word
	done
	return "$shtest_saved"
}

. "$shtest_harness/copies.sh"
