#!/bin/sh

test_description='how many scripts run at once: the load, --jobs and the serial key'

. ./lib.sh

# on_cores N run ...: runs shtest on a simulated machine, whose cores are idle until ./busy exists.
on_cores () {
	on_cores_count=$1 &&
	shift &&
	test_env NODE_OPTIONS="--require \"$TOP/t/fake-machine.cjs\"" FAKE_CORES="$on_cores_count" FAKE_BUSY="$PWD/busy" "$@"
}

# suite COUNT COMMAND: writes t/t1.sh and so on. Each runs the command, and records its start and end in ./log.
suite () {
	rm -rf t .shtest shtest.yaml busy log &&
	mkdir t &&
	for n in $(test_seq "$1")
	do
		script t/t$n.sh <<-EOF || return 1
		n=$n
		started () { test "\$(grep -c start ../../log)" -ge "\$1"; }
		wait_for () { until started "\$1"; do sleep 0.1; done; }
		test_expect_success runs 'echo start $n >>../../log && $2 && echo end $n >>../../log'
		EOF
	done
}

# most_at_once N: checks the highest number of scripts that ran at the same time.
most_at_once () {
	test "$(awk '{ n += $1 == "start" ? 1 : -1; if (n > most) most = n } END { print most }' log)" = "$1"
}

# ran_alone N: checks that no other script ran at the same time as t/tN.sh.
ran_alone () {
	awk -v own="$1" '
		{ n += $1 == "start" ? 1 : -1 }
		$2 == own { inside = $1 == "start"; seen = 1 }
		inside && n > 1 { shared = 1 }
		END { exit shared || !seen }
	' log
}

test_expect_success 'on idle cores, more scripts start, up to eight for each core, and are reported in order' '
	suite 9 "wait_for 8 && sleep 0.3" &&
	on_cores 1 run 0 --timeout=60 &&
	most_at_once 8 &&
	test_seq 9 | sed "s,.*,ok & - t/t&.sh: runs," >expect &&
	grep ^ok out >actual &&
	test_cmp expect actual
'

test_expect_success 'on busy cores, one script runs for each core' '
	suite 3 "wait_for 2 && sleep 0.3" &&
	>busy &&
	on_cores 2 run 0 --timeout=60 &&
	most_at_once 2
'

test_expect_success '--jobs and the jobs key are hard limits' '
	suite 3 "wait_for 2 && sleep 0.3" &&
	on_cores 4 run 0 --timeout=60 -j2 &&
	most_at_once 2 &&
	rm log &&
	echo "jobs: 2" >shtest.yaml &&
	on_cores 4 run 0 --timeout=60 &&
	most_at_once 2
'

test_expect_success 'a low descriptor limit lowers the number of scripts' '
	suite 12 "wait_for 2" &&
	(ulimit -n 128 && on_cores 64 run 0 --timeout=60) &&
	most_at_once 2
'

test_expect_success 'time that is lost to extra scripts does not count against the time limit' '
	suite 2 "case \$n in 1) sleep 1.6 ;; 2) >../../busy && sleep 60 ;; esac" &&
	on_cores 1 run 1 --timeout=1.5 &&
	test_grep "^ok 1" out &&
	says 2 "timed out after 1.5 s"
'

test_expect_success 'serial scripts run alone, and the others in parallel' '
	suite 4 "case \$n in 1 | 3) wait_for 4 ;; *) sleep 0.1 ;; esac" &&
	echo "serial: [\"t/t[2-4].sh\", \"!t/t3.sh\"]" >shtest.yaml &&
	on_cores 4 run 0 --timeout=60 &&
	ran_alone 2 &&
	ran_alone 4 &&
	most_at_once 2 &&
	test_must_be_empty err
'

test_expect_success 'a serial script runs alone with --jobs, --shuffle and --shard, from any directory' '
	suite 3 "sleep 0.1" &&
	echo "serial: [t/t2.sh]" >shtest.yaml &&
	(cd t && run 0 -j3 --shuffle=1 --shard=1/1 .) &&
	ran_alone 2
'

test_expect_success 'the retries of a serial script run alone' '
	suite 2 "sleep 0.1" &&
	script t/t3.sh <<-\EOF &&
	test_expect_success flaky "echo start 3 >>../../log && sleep 0.1 && echo end 3 >>../../log"
	test_expect_success again "test \$(grep -c \"end 3\" ../../log) = 2"
	EOF
	echo "serial: [t/t3.sh]" >shtest.yaml &&
	run 0 -j3 --retry=1 &&
	test_grep flaky: out &&
	ran_alone 3
'

test_expect_success '--stress runs one copy of a serial script, unless --stress-jobs is given' '
	suite 1 true &&
	echo "serial: [t/t1.sh]" >shtest.yaml &&
	run 0 --stress-limit=1 &&
	test_stdout_line_count = 1 grep ^OK err &&
	run 0 --stress-limit=1 --stress-jobs=2 &&
	test_stdout_line_count = 2 grep ^OK err
'

test_expect_success 'an audit runs a serial script alone' '
	suite 2 "sleep 0.2 && cat /dev/null" &&
	echo "serial: [t/t2.sh]" >shtest.yaml &&
	run 0 audit --no-sandbox --program=cat -j2 &&
	sed "/ 2\$/,\$d" log >before &&
	test_grep "end 1" before &&
	sed -n "/ 2\$/,\$p" log >after &&
	test_grep ! " 1\$" after
'

test_expect_success 'a serial glob that matches no file gets a warning' '
	suite 2 true &&
	echo "serial: [t2.sh]" >shtest.yaml &&
	run 0 -j2 &&
	test_grep "shtest.yaml: .t2.sh. under .serial. matches no file" err
'

test_done
