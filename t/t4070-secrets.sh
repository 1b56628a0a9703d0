#!/bin/sh

test_description='secrets appear in no report and no stored file'

. ./lib.sh

# nowhere TEXT: the text is in no output and in no file that shtest wrote here.
nowhere () {
	test_expect_code 1 grep -r -F -e "$1" --exclude-dir='trash directory.*' --exclude='*.sh' .
}

for library in builtin adopt
do
	test_expect_success "$library: inherited secrets are hidden, and source lines are not damaged" '
		mkdir $library-inherited && (
			cd $library-inherited &&
			use_library $library &&
			tr @ "$SQ" <<-\EOF | script s.sh &&
			echo "outside $API_TOKEN"
			test_expect_success "diff $DEPLOY" @echo $API_TOKEN >actual && echo x >expect && diff -u expect actual@
			test_expect_success values @test "$PGPASSWORD $DATABASE_URL" = "$SORT_KEY"@
			test_expect_success leftover @{ sh -c "sleep 60; : $API_TOKEN" & } && sleep 0.1@
			EOF
			export API_TOKEN=tok-8f3a9c1d7e PGPASSWORD=z9q DATABASE_URL=postgres://me:s3cr3tpw@db/x \
				DEPLOY=Zk41xQ0pLm82Rr SORT_KEY=test &&
			run 1 --junit=run.xml --github --tee s.sh &&
			says 1 "diff ***" "> +***" &&
			says 2 "PGPASSWORD=***" "SORT_KEY=***" "command: \"test " &&
			test_grep "left running: .*sleep 60; : \*\*\*" out &&
			test_grep "^outside \*\*\*$" err &&
			for secret in 8f3a9c z9q s3cr3t Zk41xQ
			do
				nowhere $secret || return 1
			done &&
			run 1 --reporter=terminal s.sh &&
			test_grep "test_expect_success values" out
		)
	'

	test_expect_success "$library: secrets that the script computes are hidden" '
		mkdir $library-computed && (
			cd $library-computed &&
			use_library $library &&
			tr @ "$SQ" <<-\EOF | script s.sh &&
			DB_PASS=$(echo top-1234 | tr 1-4 a-d)
			echo "$DB_PASS" >&2
			login () { local apiKey; apiKey=$(echo local-1234 | tr 1-4 a-d) && echo "sent $apiKey" && false; }
			test_expect_success "as $DB_PASS" true
			test_expect_success local login
			test_expect_success copied @v=$(echo copy-1234 | tr 1-4 a-d) && A_KEY=$v sh -c "echo has \$A_KEY; false"@
			test_expect_success exit @token=$(echo last-1234 | tr 1-4 a-d) && echo "got $token" && exit 3@
			EOF
			run 1 -V --junit=run.xml --shell=dash s.sh &&
			test_grep "^ok 1 - as \*\*\*$" out &&
			says 2 "> sent ***" &&
			says 3 "> has ***" &&
			says 4 "> got ***" &&
			rm -r test-results &&
			run 1 --tee --junit=run.xml --shell=dash s.sh &&
			nowhere abcd
		)
	'

	test_expect_success "$library: -v shows a secret, but the files that it writes do not" '
		mkdir $library-verbose && (
			cd $library-verbose &&
			use_library $library &&
			echo "test_expect_success prints ${SQ}echo is \$API_TOKEN$SQ" | script s.sh &&
			test_env API_TOKEN=tok-8f3a9c1d7e run 0 -v --tee --junit=run.xml s.sh &&
			test_stdout_line_count = 1 grep "^is tok-8f3a9c1d7e$" err &&
			rm err &&
			test_grep "^is \*\*\*" run.xml &&
			test_grep "^is \*\*\*" test-results/s.out &&
			nowhere 8f3a9c
		)
	'

	test_expect_success "$library: a suppression has no secret, and works with another one" '
		mkdir $library-suppressed && (
			cd $library-suppressed &&
			use_library $library &&
			script s.sh <<-\EOF &&
			body="echo $API_TOKEN; true"
			test_expect_success "with $API_TOKEN" "$body"
			EOF
			test_env API_TOKEN=tok-8f3a9c1d7e run 0 --suppress-all s.sh &&
			test_grep "exit-117.*echo \*\*\*" shtest-suppressions.txt &&
			nowhere 8f3a9c &&
			test_env API_TOKEN=another-0b5e run 0 s.sh
		)
	'
done

test_expect_success 'the findings of an audit hide secrets in every format' '
	mkdir audit && (
		cd audit &&
		tr @ "$SQ" <<-\EOF | script s.sh &&
		test_expect_success lost @
			n=$(sh -c "echo \$\$") && token=computed-$n-x &&
			basename "$API_TOKEN" "$token" | cat
		@
		EOF
		for format in json sarif
		do
			test_env API_TOKEN=tok-8f3a9c1d7e run 1 audit --program=basename --format=$format s.sh &&
			test_grep "crashed: basename .*\*\*\*.* .*\*\*\*" out &&
			nowhere 8f3a9c &&
			test_grep ! "computed-[0-9]" out || return 1
		done
	)
'

test_expect_success 'an inherited value that is part of a path leaves the path whole' '
	mkdir -p paths/feature-long-name && (
		cd paths &&
		echo "test_expect_success fails false" | script feature-long-name/s.sh &&
		test_env BRANCH=feature-long-name run 1 feature-long-name/s.sh &&
		says 1 "at: \"feature-long-name/s.sh:3:1\"" "trash: \"feature-long-name/trash" "-v feature-long-name/s.sh:3"
	)
'

test_expect_success 'a merged report hides a secret that is in a shard' '
	echo "test_expect_success \"as \$user\" true" | script shard.sh &&
	test_env user=8f3a9c1d7e run 0 --shard=1/1 shard.sh &&
	test_grep 8f3a9c1d7e out &&
	mv out shard.tap &&
	test_env API_TOKEN=8f3a9c1d7e run 0 report shard.tap &&
	test_grep "^ok 1 - as \*\*\*$" out
'

test_expect_success 'an error message hides secrets' '
	test_env API_TOKEN=tok-8f3a9c1d7e run 2 --jobs=tok-8f3a9c1d7e &&
	test_grep "was given $SQ\*\*\*$SQ" err
'

test_expect_success 'a short secret is hidden in a copy, in an audited call and from --update' '
	mkdir short && (
		cd short &&
		tr @ "$SQ" <<-\EOF | script s.sh &&
		test_expect_success copy @login=me:$PGPASSWORD && test "$login" = "$COLUMN"@
		test_expect_success update @echo old >expect && echo "is $PGPASSWORD" >actual && test_cmp expect actual@
		test_expect_success audit @basename -- -p"$PGPASSWORD" | cat@
		EOF
		export PGPASSWORD=z9q SORT_KEY=size COLUMN=size &&
		run 1 --run=1 s.sh &&
		says 1 "login=${SQ}me:***$SQ" "COLUMN=size" &&
		nowhere z9q &&
		run 1 audit --run=3 --program=basename --format=json s.sh &&
		test_grep "basename -- -p\*\*\*" out &&
		nowhere z9q &&
		run 1 --update --run=2 s.sh &&
		test_grep "declined: the output contains a secret" out &&
		test_grep ! z9q s.sh
	)
'

test_expect_success 'a secret is hidden although a subshell or a later command discards it' '
	mkdir discarded && (
		cd discarded &&
		tr @ "$SQ" <<-\EOF | script s.sh &&
		fetch () { echo "$1-1234" | tr 1-4 a-d; }
		test_expect_success fails @(token=$(fetch first) && echo "got $token" && false)@
		test_expect_success succeeds @(token=$(fetch second) && echo "got $token") && false@
		test_expect_success replaced @token=$(fetch third) && env echo "got $token" && token= && false@
		EOF
		run 1 s.sh &&
		says 1 "> got ***" &&
		says 2 "> got ***" &&
		says 3 "> got ***" &&
		nowhere abcd
	)
'

for shell in dash bash busybox mksh yash zsh
do
	test_expect_success HAVE_$shell "$shell: a secret that exists only in a helper is hidden, and is not saved by --update" '
		mkdir local-$shell && (
			cd local-$shell &&
			tr @ "$SQ" <<-\EOF | script s.sh &&
			fetch () { echo "$1-1234" | tr 1-4 a-d; }
			declared () { local token="$(fetch first)"; echo "got $token"; }
			assigned () { local password && password=$(fetch second) && echo "got $password"; }
			in_subshell () (
				fetch third >file && read -r api_key <file && echo "got $api_key"
			)
			keeps_status () { local token; token=$(exit 3); echo "status $?"; }
			test_expect_success declared @declared && false@
			test_expect_success assigned @assigned && false@
			test_expect_success subshell @in_subshell && false@
			test_expect_success status @keeps_status && false@
			test_expect_success update @echo old >expect && declared >actual && test_cmp expect actual@
			EOF
			run 1 s.sh --shell=$shell &&
			says 1 "> got ***" &&
			says 2 "> got ***" &&
			says 3 "> got ***" &&
			says 4 "> status 3" &&
			nowhere abcd &&
			cp s.sh before.sh &&
			run 1 s.sh --shell=$shell --update --run=5 &&
			test_grep "declined: .*secret" out &&
			test_cmp before.sh s.sh
		)
	'
done

test_done
