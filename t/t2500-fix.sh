#!/bin/sh

test_description='shtest lint --fix and --diff'

. ./lib.sh

test_lazy_prereq GIT 'command -v git'
test_lazy_prereq PATCH 'command -v patch'
# unfixed FILE, fixed FILE: a script before and after the fix, with a Latin-1 byte, CRLF and no last newline.
unfixed () {
	printf 'test_expect_success t "\r\n\techo \351\r\n\tb"' >"$1"
}

fixed () {
	printf 'test_expect_success t "\r\n\techo \351 &&\r\n\tb"' >"$1"
}

test_expect_success 'the commands in docs/reference/fixes.md print what it shows' - <<\EOT
	sed -n '/^```console$/,/^```$/p' "$TOP/docs/reference/fixes.md" | grep -v '^```' >expect &&
	mkdir t &&
	sed -n -e '/^---/d' -e 's/^[- ]//p' expect >t/t0001-build.sh &&
	sed -n 's/^\$ //p' expect >commands &&
	while read -r command
	do
		echo "\$ $command" &&
		test_might_fail $command </dev/null 2>&1 || return 1
	done <commands >actual &&
	test_cmp expect actual
EOT

test_expect_success 'a fix keeps every other byte and the mode, and writes through a link' '
	mkdir real &&
	unfixed real/a.sh &&
	fixed expect &&
	chmod 751 real/a.sh &&
	ln -s real/a.sh link.sh &&
	run 0 lint --fix link.sh real/a.sh &&
	test_grep "^Fixed 1 finding in 1 file" err &&
	test_cmp expect real/a.sh &&
	test -h link.sh &&
	test "$(find real -type f)" = "$(find real -perm 751)"
'

test_expect_success 'a second --fix prints nothing and changes nothing' '
	run 0 lint --fix link.sh &&
	test_must_be_empty err &&
	test_cmp expect real/a.sh
'

test_expect_success 'what cannot be fixed is reported, and the rest still is fixed' - <<\EOT
	script left.sh <<-\EOF &&
	test_expect_success one 'a; b'
	test_expect_success two 'cat <<E'
	EOF
	run 1 lint --fix left.sh &&
	test_grep "unclosed heredoc" out &&
	test_grep "^1 finding left" err &&
	test_grep "a && b" left.sh
EOT

test_expect_success 'a declined fix says why, and what to write' - <<\EOT
	script read.sh <<-\EOF &&
	test_expect_success t 'read -r -d "" v <<<hi; test -n "$v"'
	EOF
	for options in --fix --format=caret --format=github
	do
		run 1 lint $options read.sh &&
		test_grep "no automatic fix, because .read. fails at the end of its input" out &&
		test_grep -F "write '{ read -r -d \"\" v <<<hi || true; } &&'" out || return 1
	done
EOT

test_expect_success 'a sourced file is fixed once' '
	unfixed shared.sh &&
	echo ". ./shared.sh" | script one.sh &&
	cp one.sh two.sh &&
	run 0 lint --fix one.sh two.sh &&
	test_cmp expect shared.sh
'

test_expect_success 'a sourced helper is not fixed if any script relies on its status' - <<\EOT
	echo 'leaks () { grep secret a; grep secret b; }' >helper.sh &&
	cp helper.sh before &&
	printf '%s\n' '. ./helper.sh' 'test_expect_success t leaks' | script plain.sh &&
	printf '%s\n' '. ./helper.sh' 'test_expect_success t "! leaks"' | script negates.sh &&
	run 1 lint --fix --rules=unchained-helper plain.sh negates.sh &&
	test_cmp before helper.sh &&
	run 0 lint --fix --rules=unchained-helper helper.sh plain.sh &&
	test_grep 'a && grep' helper.sh
EOT

test_expect_success 'a refused file does not stop the fixes of other files' '
	printf "\377\376a\000" >wide.sh &&
	unfixed other.sh &&
	run 2 lint --fix wide.sh other.sh &&
	test_grep "wide.sh: is UTF-16" err &&
	test_cmp expect other.sh
'

test_expect_success UNPRIVILEGED 'a read-only file is reported and not changed' '
	unfixed locked.sh &&
	chmod 444 locked.sh &&
	unprivileged run 2 lint --fix locked.sh &&
	test_grep "locked.sh: cannot be written: permission denied" err &&
	test_grep ! "&&" locked.sh
'

for tool in 'GIT git apply' 'PATCH patch --binary -p1 -i'
do
	test_expect_success "${tool%% *}" "--diff writes nothing, and ${tool#* } takes it" '
		unfixed "a b.sh" &&
		unfixed "é\"q.sh" &&
		unfixed before &&
		run 1 lint --diff "a b.sh" "é\"q.sh" &&
		test_cmp before "a b.sh" &&
		GIT_CEILING_DIRECTORIES=$TEST_DIRECTORY ${tool#* } out &&
		test_cmp expect "a b.sh" &&
		test_cmp expect "é\"q.sh"
	'

	test_expect_success "${tool%% *}" "${tool#* } takes a patch of files outside the working directory" '
		mkdir -p checkout/.git checkout/src/deep checkout/src/t &&
		unfixed checkout/src/t/t0001.sh &&
		(cd checkout/src/deep && test_expect_code 1 shtest lint --diff ../t) >out 2>err &&
		test_grep -x -F "Apply this patch in $(pwd -P)/checkout" err &&
		(cd checkout && GIT_CEILING_DIRECTORIES=$HOME ${tool#* } ../out) &&
		test_cmp expect checkout/src/t/t0001.sh
	'
done

test_expect_success PATCH 'a patch of very many lines applies too' '
	{ echo "test_expect_success t \"" && test_seq 2500 && printf \"; } >long.sh &&
	run 1 lint --diff long.sh &&
	patch -p1 -i out &&
	run 0 lint long.sh
'

test_expect_success 'a run does not suggest --fix if it would fix nothing' - <<\EOT
	script unfixable.sh <<-\EOF &&
	test_expect_success reads 'read -r line </dev/null; true'
	EOF
	run 1 unfixable.sh &&
	test_grep -e --suppress-all out &&
	test_grep ! -e "lint --fix" out
EOT

test_expect_success 'the edits in JSON and SARIF make the same change' - <<\EOT
	unfixed edit.sh &&
	run 1 lint --format=json edit.sh &&
	node -e '
		const [{ start, end, text }] = JSON.parse(fs.readFileSync("out")).findings[0].fix.edits;
		const bytes = fs.readFileSync("edit.sh");
		fs.writeFileSync("actual", Buffer.concat([bytes.subarray(0, start), Buffer.from(text), bytes.subarray(end)]));
	' &&
	test_cmp expect actual &&
	run 1 lint --format=sarif edit.sh &&
	test_grep -F '"replacements":[{"deletedRegion":{"startLine":2,"startColumn":8,"endLine":2,"endColumn":8},"insertedContent":{"text":" &&"}}]' out
EOT

test_expect_success 'a run names the command that fixes it, and the hidden failure then shows' - <<\EOT
	script hidden.sh <<-\EOF &&
	test_expect_success hides 'test -f missing; true'
	EOF
	run 1 hidden.sh &&
	says 1 "lint --fix hidden.sh" &&
	run 0 lint --fix hidden.sh &&
	run 1 hidden.sh &&
	says 1 'command: "test -f missing"'
EOT

test_expect_success 'the strict rules work inside a run, and their fixes pass' - <<\EOT
	script strict.sh <<-\EOF &&
	prog () { true; }
	helper () { echo a; echo b; }
	test_expect_success status 'test "$(prog)" = ""'
	test_expect_success grep 'helper >file && grep a file'
	EOF
	run 0 strict.sh &&
	run 1 --strict --program=prog strict.sh &&
	verdicts <<-\EOF &&
	not ok 1 - status
	not ok 2 - grep
	not ok 3 - lint: unchained-helper
	1..3
	EOF
	says 1 "rule: masked-exit" "lint --fix --strict --program=prog strict.sh" &&
	run 0 lint --fix --strict --program=prog strict.sh &&
	run 0 --strict --program=prog strict.sh
EOT

test_done
