# The helpers that the tests of `shtest audit` share.

. ./lib.sh

# The program under test. `prog run COMMAND...` runs that, and ignores its status.
mkdir bin
cat >bin/prog <<\EOF
#!/bin/sh
case ${1-} in
fail) exit 1 ;;
crash) exit 139 ;;
run) shift; "$@" || : ;;
*) echo "$*" ;;
esac
EOF
chmod +x bin/prog
BIN=$PWD/bin
PATH=$BIN:$PATH
export BIN

tmp=$(mktemp -d)
test_atexit 'rm -rf "$tmp"'

test_lazy_prereq SANDBOX 'unshare --map-root-user --mount --net --pid --fork --mount-proc true'

# Where there is no sandbox, the tests that do not depend on one run without it.
sandbox_option=
test_have_prereq SANDBOX || sandbox_option=--no-sandbox

# audit STATUS ARGUMENT...: audits into ./out and ./err, and checks that no file is left behind.
audit () {
	audit_status=$1 &&
	shift &&
	test_env TMPDIR="$tmp" run "$audit_status" audit $sandbox_option "$@" &&
	left_no_file
}

left_no_file () {
	test_dir_is_empty "$tmp" &&
	test -z "$(find . -path './trash directory.*' -o -path './.shtest*')"
}

# lost <<\EOF: the JSON in ./out has exactly these findings, each as "TITLE: CALL at LINE...", innermost line first.
lost () {
	cat >lost.expect &&
	node -e '
		for (const { title, call, stack } of JSON.parse(fs.readFileSync("out")).findings)
			console.log(title + ":", call, "at", stack.map(({ line }) => line).join(" "))
	' >lost.actual &&
	test_cmp lost.expect lost.actual
}

# summary TEXT: the audit's last line.
summary () {
	test_grep -Fx "Audited $1 not audited." err
}
