# For the scripts that test the built-in library by calling it. t3080 runs them again
# under every shell with AWKWARD set, so their bodies use `[` and test_write_lines.

if [ -n "${AWKWARD-}" ]
then
	set -eu
	IFS=e1t/
	test () { return 99; }
	echo () { return 99; }
	printf () { return 99; }
fi

. ./test-lib.sh

# fails MESSAGE COMMAND...: checks that the command fails, and prints the message in the test's output.
fails () {
	message=$1 &&
	shift &&
	if "$@" 4>"$HOME/said" >>"$HOME/said.out"; then return 1; fi &&
	grep -F -e "$message" "$HOME/said"
}

# holds FILE LINE...
holds () {
	file=$1 &&
	shift &&
	command printf '%s\n' "$@" | diff -u -- - "$file"
}

# exits STATUS
exits () {
	return "$1"
}

# dies SIGNAL
dies () {
	sh -c "kill -$1 \$\$"
}

odd_name="-n it's \"a\" *[b] \\c \$d"
