# One keeper runs beside each runner. It makes the FIFOs, which Node cannot,
# and if the runner is killed outright it ends the scripts and clears up.
# usage: keeper.sh DIRECTORY, with a command on each line of standard input

directory=$1
groups=
shift
cd "$directory" || exit
trap '' PIPE
# shellcheck disable=SC2034 # the commands use it
nl='
'

fifos () {
	mkfifo -m 600 "$@" 2>&1 && echo
}

signal () {
	alive=1
	for group in $groups
	do
		kill -s "$1" -- "-$group" 2>/dev/null && alive=0
	done
	return $alive
}

# Commands call fifos, or set $groups to the running scripts and "$@" to their lock files.
while IFS= read -r command
do
	eval "$command"
done

# Without its FIFOs a shell writes to plain files, reads end of file, and so never waits.
rm -f ./*
signal TERM
for _ in 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20
do
	signal 0 || break
	sleep 0.1
done
signal KILL
cd / && rm -rf -- "$directory" "$@"
