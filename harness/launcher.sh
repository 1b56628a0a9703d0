# Starts scripts one after another, which is much cheaper from a small shell than from Node. It also creates the FIFOs,
# which Node cannot do, and runs ORPHAN_COMMAND if the runner is killed.
#
# usage: launcher.sh DIRECTORY ORPHAN_COMMAND...
# A line on descriptor 4 means that launch.sh describes the next script. Each script's exit status is printed on a
# line. Descriptor 3 reaches end of file when the runner is gone.
# Owns: shtest_harness shtest_directory shtest_stopped
# shellcheck disable=SC2016,SC2034,SC2089,SC2090

shtest_harness=${0%/*} shtest_directory=$1 shtest_stopped=''
shift
# Catch these signals instead of ignoring them, because scripts would inherit an ignored signal.
trap 'shtest_stopped=t' HUP INT QUIT TERM PIPE

(umask 077 && cd "$shtest_directory" && LC_ALL=C PATH=$PATH:/usr/bin:/bin exec mkfifo messages answers output stdout stderr) || exit
exec 2>/dev/null

(
	trap '' HUP INT QUIT TERM
	read -r shtest_line <&3
	exec "$@" "$shtest_directory" "$$"
) >/dev/null 4<&- &
exec 3<&-
echo "$!"

# shtest_launch DIRECTORY SCRIPT STARTUP_MODE BASH_STARTUP COPY_DIRECTORY COMMAND...: see Launch in launcher.ts.
shtest_launch () (
	exec 4<&- >"$shtest_directory/stdout" 2>"$shtest_directory/stderr"
	case $shtest_stopped in t) exit 1 ;; esac
	case $1 in ?*) cd -P -- "$1" || exit ;; esac
	case $3 in
	bare) ;;
	*) export SHTEST_HARNESS="$shtest_harness" SHTEST_CHANNEL="$shtest_directory" SHTEST_SCRIPT="$2" SHTEST_OPENING="$3" ;;
	esac
	case $4 in ?*)
		export SHTEST_BASH_STARTUP="$4" SHTEST_BASH_ENV="${BASH_ENV-unset}"
		export BASH_ENV='$SHTEST_HARNESS/bash-env.sh'
	esac
	case $5 in ?*)
		export SHTEST_CWD="$PWD" SHTEST_OLDPWD="${OLDPWD-unset}"
		cd "$5" || exit
	esac
	shift 5
	exec "$@"
)

while read -r shtest_line <&4
do
	. "$shtest_directory/launch.sh"
	shtest_launch "$@"
	set -- "$?"
	# A signal that this script sent to its process group must not stop the next script.
	shtest_stopped=
	echo "$1"
done
exec >&-
wait
