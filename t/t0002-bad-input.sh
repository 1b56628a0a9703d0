#!/bin/sh

test_description='bad input gets one line and exit status 2, before anything runs'

. ./lib.sh

# refused TEXT ARGUMENT...
refused () {
	refused_text=$1 &&
	shift &&
	run 2 "$@" &&
	test_must_be_empty out &&
	test_line_count = 1 err &&
	test_grep -F -e "$refused_text" err
}

test_expect_success 'set up' '
	script good.sh <<-\EOF
	test_expect_success passes true
	EOF
'

test_expect_success 'a missing script is reported' '
	refused "cannot read gone.sh: no such file" good.sh gone.sh
'

test_expect_success 'a path that is not a readable script is reported' '
	mkdir dangling &&
	ln -s nowhere dangling/t1-link.sh &&
	refused "cannot read dangling/t1-link.sh" dangling &&
	mkfifo fifo.sh &&
	refused "cannot read fifo.sh: it is not a regular file" fifo.sh
'

test_expect_success UNPRIVILEGED 'a script without read permission is reported' '
	cp good.sh secret.sh &&
	chmod 0 secret.sh &&
	unprivileged refused "cannot read secret.sh: permission denied" secret.sh
'

test_expect_success 'paths that match no script are reported' '
	mkdir empty &&
	refused "no script in empty matches" empty &&
	refused "no script matches t9*.sh" "t9*.sh" &&
	refused "there is no t/ here"
'

test_expect_success 'an unknown option and invalid option values are reported' '
	refused "did you mean" good.sh --verbse &&
	refused "--timeout takes a number of seconds" good.sh --timeout=soon &&
	refused "--lib takes one of" good.sh --lib=mine &&
	refused "is not a range" good.sh --run=1-x &&
	refused "--timings can only be used with --shard" good.sh --timings=x
'

test_expect_success 'a missing shell is reported' '
	refused "the shell ${SQ}nosh$SQ was not found" good.sh --shell=nosh &&
	sed "1s,.*,#!/no/such/bash," good.sh >lost.sh &&
	refused "cannot run lost.sh" lost.sh
'

test_expect_success 'CRLF, a byte-order mark and UTF-16 are reported with a suggested fix' '
	awk "{ printf \"%s\\r\\n\", \$0 }" good.sh >crlf.sh &&
	refused "crlf.sh has CRLF line endings" crlf.sh &&
	printf "\357\273\277" | cat - good.sh >bom.sh &&
	refused "bom.sh starts with a byte-order mark" bom.sh &&
	printf "\377\376#\000!\000/\000b\000" >wide.sh &&
	refused "wide.sh is UTF-16" wide.sh
'

test_expect_success 'a sourced file with CRLF is named' '
	printf "x=1\r\n" >helper.sh &&
	sed "1a\\
. ./helper.sh" good.sh >uses.sh &&
	run 2 uses.sh &&
	says 1 "helper.sh has CRLF line endings"
'

test_expect_success 'a trash directory that cannot be created is an error, and a missing TMPDIR is not' '
	run 2 good.sh --root=good.sh/below &&
	test_grep "cannot create .*good.sh/below" err &&
	(TMPDIR=$PWD/none && export TMPDIR && run 0 good.sh)
'

test_expect_success UNPRIVILEGED 'a writable report file can be replaced in a read-only directory, and a read-only one cannot' '
	mkdir reports &&
	>reports/open.xml &&
	>reports/closed.xml &&
	chmod 444 reports/closed.xml &&
	chmod 555 reports &&
	test_when_finished "chmod 755 reports" &&
	unprivileged run 0 good.sh --junit=reports/open.xml &&
	test_grep passes reports/open.xml &&
	unprivileged run 2 good.sh --junit=reports/closed.xml &&
	test_grep "closed.xml: permission denied" err
'

test_lazy_prereq FULL 'test -w /dev/full'

test_expect_success FULL 'a report that cannot be written never gives exit status 0' '
	test_expect_code 2 shtest good.sh >/dev/full 2>err &&
	test_grep "cannot write standard output: no space left" err
'

test_expect_success '--help and --version' '
	run 0 --help &&
	test_grep "^usage: shtest" out &&
	run 0 --version &&
	test_grep -x "shtest [0-9]*\.[0-9]*\.[0-9]*" out
'

test_expect_success 'an error just after the shell has started ends that shell and the run' '
	# While the shell starts, shtest checks whether each inherited value is a path.
	cat >broken-disk.cjs <<-\EOF &&
	const fs = require("node:fs");
	const { existsSync } = fs;
	process.env.INHERITED = "a long inherited value";
	fs.existsSync = (path) => {
		if (path === process.env.INHERITED) throw new Error("the disk is broken");
		return existsSync(path);
	};
	EOF
	test_expect_code 2 node --require ./broken-disk.cjs "$SHTEST" good.sh >out 2>&1 &&
	test_grep "the disk is broken" out
'

test_done
