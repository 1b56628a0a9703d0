# Starts scripts one after another, which costs a small shell a fraction of what it costs Node.
# It also makes the FIFOs, which Node cannot, and clears up if the runner is killed outright.
#
# usage: launcher.sh DIRECTORY
# Each line of input is a command; each line of output is a script's exit status.
# Descriptor 3 reads end of file when the runner is gone.
# shellcheck disable=SC2034

shtest_directory=$1 shtest_lock='' shtest_stopped='' shtest_nl='
'
# Caught and not ignored, since a script would inherit that.
trap 'shtest_stopped=t' HUP INT QUIT TERM PIPE

cd "$shtest_directory" &&
	LC_ALL=C PATH=$PATH:/usr/bin:/bin mkfifo -m 600 messages bell answers output stdout stderr 2>&1 || exit

(
	trap '' HUP INT QUIT TERM
	read -r shtest_nothing <&3
	# Without its FIFOs a shell writes to plain files, reads end of file, and so never waits.
	rm -f ./*
	kill -s TERM -- "-$$"
	for shtest_tick in 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20
	do
		kill -0 $$ || break
		sleep 0.1
	done
	cd / && rm -rf -- "$shtest_directory"
	kill -s KILL -- "-$$"
) >/dev/null &
exec 3<&-
echo "$!"

# shtest_launch DIRECTORY SCRIPT OPENING COMMAND...
shtest_launch () {
	shtest_lock=
	(
		case $shtest_stopped in t) exit 1 ;; esac
		cd -P -- "$1" || exit
		case $3 in
		bare) ;;
		*) export SHTEST_HARNESS="${0%/*}" SHTEST_CHANNEL="$shtest_directory" SHTEST_SCRIPT="$2" SHTEST_OPENING="$3" ;;
		esac
		shift 3
		exec "$@"
	) </dev/null >"$shtest_directory/stdout" 2>"$shtest_directory/stderr"
	set -- "$?"
	# A script that signals its own process group has stopped no other.
	shtest_stopped=
	echo "$1"
}

shtest_retire () {
	kill -s KILL "$!"
	wait
	exit
}

while IFS='' read -r shtest_command
do
	eval "$shtest_command"
done
# The runner has been killed, and cannot release the lock.
rm -f -- "$shtest_lock"
