#!/bin/sh

test_description='shtest audit: the sandbox protects everything outside the trash directory'

. ./lib-audit.sh

test_expect_success 'without a sandbox, nothing runs, and the error explains --no-sandbox' - <<\END
	mkdir broken &&
	printf '#!/bin/sh\necho "unshare: Operation not permitted" >&2; exit 1\n' >broken/unshare &&
	chmod +x broken/unshare &&
	script plain.sh <<-\EOF &&
	touch "$BIN/../ran"
	test_expect_success plain 'prog a'
	EOF
	test_env PATH="$PWD/broken:$PATH" run 2 audit --program=prog plain.sh &&
	test_grep "cannot start the audit's sandbox.*disposable machine.*--no-sandbox" err &&
	test_path_is_missing ran &&
	test_env PATH="$PWD/broken:$PATH" run 0 audit --no-sandbox --program=prog plain.sh &&
	test_path_is_file ran
END

for library in builtin adopt
do
	test_expect_success SANDBOX "files outside are unchanged, and every run starts from the same ones: $library" - <<-\END
	use_library $library &&
	mkdir -p data/sub &&
	echo original >conf &&
	echo kept >data/sub/file &&
	script outside.sh <<-\EOF &&
	top=$BIN/.. LOG=$(mktemp)
	test_expect_success replace 'cp "$top/conf" saved && echo test >"$top/conf" && prog a'
	test_expect_success log '{ prog a && echo done >>"$LOG"; } | cat && grep done "$LOG"'
	test_expect_success borrow 'mv "$top/data" . && prog a && mv data "$top" && grep kept "$top/data/sub/file"'
	test_expect_success remove 'rm -r "$top/data" && mkdir "$top/data" "$top/once" && prog a'
	test_expect_success create 'mkdir "$top/data/sub" && prog a && test "$(wc -l <"$LOG")" -eq 1'
	EOF
	audit 0 --program=prog outside.sh &&
	summary "5 tests and 5 calls: 5 crashes noticed, 0 lost; 0 tests" &&
	test "$(cat conf data/sub/file)" = "$(printf "original\nkept")" &&
	test_path_is_missing once
	END
done

test_expect_success SANDBOX 'scripts that are audited at the same time do not see each other' - <<\END
	use_library builtin &&
	script one.sh <<-\EOF &&
	test_expect_success lock 'mkdir "$BIN/../lock" && sleep 0.1 && prog a'
	EOF
	cp one.sh two.sh &&
	audit 0 --jobs=2 --program=prog one.sh two.sh &&
	summary "2 tests and 2 calls: 2 crashes noticed, 0 lost; 0 tests"
END

test_expect_success SANDBOX 'set up a script that checks its surroundings' - <<\END
	cat >loopback.js <<-\EOF &&
	const server = net.createServer((socket) => socket.end()).listen(0, '127.0.0.1', () => {
		net.connect(server.address().port, '127.0.0.1').on('close', (failed) => process.exit(Number(failed))).resume();
	});
	if (Object.keys(os.networkInterfaces()).join() !== 'lo') process.exit(1);
	EOF
	LOOPBACK=$(cat loopback.js) &&
	export LOOPBACK &&
	script around.sh <<-\EOF
	test_expect_success user 'test "$(id -u):$(id -g)" = "$OUTER_USER"'
	test_expect_success network 'node -e "$LOOPBACK"'
	test_expect_success processes 'test "$(readlink /proc/self/ns/pid)" != "$OUTER_PIDS"'
	test_expect_success files 'for dir in /tmp /var/tmp /dev/shm "$OUTSIDE"; do mkdir "$dir/$NAME" || return 1; done && prog a'
	EOF
END

# check_surroundings UID:GID COMMAND...: audits around.sh with that command, as that user.
check_surroundings () {
	name=shtest-probe-$$ user=$1 &&
	shift &&
	env OUTER_USER="$user" OUTER_PIDS="$(readlink /proc/self/ns/pid)" NAME=$name OUTSIDE="$PWD" \
		"$@" audit --program=prog around.sh 2>err &&
	summary "1 test and 1 call: 1 crash noticed, 0 lost; 0 tests" &&
	for dir in /tmp /var/tmp /dev/shm .
	do
		test_path_is_missing "$dir/$name" || return 1
	done
}

test_expect_success SANDBOX 'tests keep their user, and have their own files, network and processes' '
	check_surroundings "$(id -u):$(id -g)" node "$SHTEST"
'

test_lazy_prereq NOBODY 'setpriv --reuid=65534 --regid=65534 --clear-groups unshare --map-root-user --mount node -v'

test_expect_success SANDBOX,NOBODY 'the sandbox also works for a user without privileges, in a project of another owner' '
	project=$(mktemp -d /tmp/shtest-project-XXXXXX) &&
	test_when_finished "rm -rf \"$project\"" &&
	cp -R "$TOP/dist" "$TOP/harness" "$TOP/package.json" bin around.sh "$project" &&
	chmod -R a+rwX "$project" &&
	(
		cd "$project" &&
		PATH=$project/bin:$PATH &&
		unset TMPDIR &&
		check_surroundings 65534:65534 setpriv --reuid=65534 --regid=65534 --clear-groups node dist/shtest.cjs
	)
'

# Returns whether the experiment of slow.sh is running.
is_sleeping () {
	ps -A -o args= >processes &&
	grep -q "^sleep 60.$$" processes
}

is_not_sleeping () {
	! is_sleeping
}

# interrupt SIGNAL STATUS: sends the signal in the middle of an experiment.
interrupt () {
	script slow.sh <<-EOF &&
	test_expect_success first 'prog a | cat'
	test_expect_success second '{ prog b || sleep 60.$$; }'
	EOF
	{ TMPDIR=$tmp node "$SHTEST" audit --program=prog --format=json slow.sh >out 2>err & } &&
	eventually is_sleeping &&
	kill -s "$1" $! &&
	test_expect_code "$2" wait $! &&
	left_no_file
}

test_expect_success SANDBOX 'Ctrl-C reports the findings so far, and leaves nothing behind' '
	interrupt INT 130 &&
	echo "first: prog a at 3" | lost &&
	is_not_sleeping
'

test_expect_success SANDBOX 'SIGKILL leaves nothing behind' '
	interrupt KILL 137 &&
	eventually is_not_sleeping
'

test_done
