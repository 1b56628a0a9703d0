#!/bin/sh

test_description='shtest lint on odd encodings, files that are no scripts, and its limits'

. ./lib.sh

# generate EXPRESSION: prints a JavaScript string or Buffer, which may use "clean", the text of ./clean.
generate () {
	node -e "const clean = fs.readFileSync('clean', 'utf8'); process.stdout.write($1)"
}

test_expect_success 'set up' - <<\EOT
	cat >clean <<-\EOF
	test_expect_success 'café' '
		cat <<-END \
			>é
		END
		for x; do é; done
	'
	test_expect_success last - <<\END
	a; b
	END
	EOF
EOT

test_expect_success 'CRLF, a byte-order mark, Latin-1 and a missing last newline change no finding' - <<\EOT
	generate 'clean.replaceAll("\n", "\r\n")' >crlf &&
	generate '"\ufeff" + clean' >bom &&
	generate 'Buffer.from(clean, "latin1")' >latin1 &&
	generate 'clean.trimEnd()' >unended &&
	run 1 lint --format=github clean crlf bom latin1 unended &&
	sed 's/file=[a-z0-9]*,//; s/::m.*//' out | sort | uniq -c | sed 's/^ *//' >actual &&
	cat >expect <<-\EOF &&
	5 ::error line=3,col=2,title=broken-chain
	5 ::error line=5,col=12,title=unchecked-loop
	5 ::error line=8,col=2,title=broken-chain
	EOF
	test_cmp expect actual
EOT

test_expect_success 'each refused file gets a line with its cause, and the rest are checked' - <<\EOT
	generate 'Buffer.from("\ufeff" + clean, "utf16le")' >little &&
	generate 'Buffer.from(clean, "utf16le").swap16()' >big &&
	tr '\n' '\r' <clean >cr &&
	printf '\177ELF\2\1\1\0\0\0' >binary &&
	generate '"test_expect_success deep \"" + "( ".repeat(100000) + "\""' >deep &&
	dd if=/dev/null of=huge bs=1048576 seek=33 &&
	run 2 lint little big cr binary deep huge clean &&
	cat >expect <<-\EOF &&
	shtest: little: is UTF-16; save it as UTF-8 (iconv -f UTF-16 -t UTF-8)
	shtest: big: is UTF-16; save it as UTF-8 (iconv -f UTF-16 -t UTF-8)
	shtest: cr: has CR line endings, so a shell reads it as one line; save it with LF line endings
	shtest: binary: is a binary file (it contains NUL bytes), not a shell script
	shtest: deep: nested more than 400 levels deep, the most that chainlint checks
	shtest: huge: is larger than 32 MB, the most that chainlint checks
	EOF
	test_cmp expect err &&
	test_grep "^# chainlint: clean" out
EOT

test_expect_success 'a path that does not exist is named' '
	run 2 lint absent.sh &&
	test_grep "absent.sh" err
'

test_expect_success 'a sourced FIFO is not waited for' '
	mkfifo fifo &&
	echo ". ./fifo" >sources-fifo &&
	run 0 lint sources-fifo
'

test_expect_success 'thousands of findings on one line each get their column' - <<\EOT
	generate '"test_expect_success t \"" + "é; ".repeat(5000) + "a\""' >long &&
	run 1 lint --format=github long &&
	test_line_count = 5000 out &&
	test_grep "line=1,col=15022," out
EOT

test_expect_success 'Perl and cram tests named *.t have no findings, and shell tests do' - <<\EOT
	cat >perl.t <<-\EOF &&
	use Test::More;
	is(1 + 1, 2, "it's two");
	done_testing();
	EOF
	cat >cram.t <<-\EOF &&
	It doesn't (yet) greet:

	  $ echo "hello" | (cat
	  > )
	  hello
	EOF
	run 0 lint perl.t cram.t &&
	echo "test_expect_success x 'a; b'" >shell.t &&
	run 1 lint shell.t
EOT

test_done
