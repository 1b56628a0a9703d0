# Waiting for the runner's answer is most of what a quick test costs. So when no
# option has a say in single tests, the runner lets its last answer stand: for the
# same body, and for one that is just a line of plain words, which needs no marks.
# shellcheck disable=SC2154,SC2034,SC3013,SC3023,SC2119,SC2120

shtest_blank=" 	$shtest_nl" shtest_stood_text=: shtest_marked=:

# The runner's answer about the library may stand for the first test.
case $shtest_family in ksh93) shtest_standing= ;; esac

# The runner's answer. It stands for as long as what it rests on is unchanged.
shtest_stand () {
	shtest_standing=,${GIT_SKIP_TESTS-}${SKIP_TESTS-},${GIT_TEST_CHAIN_LINT-} shtest_stood_text=$shtest_text
	case $shtest_how in plain | none) ;; *) shtest_standing= ;; esac
	case $shtest_text in *[!$shtest_blank]*) ;; *) shtest_standing= ;; esac
	case $shtest_family in ksh93) shtest_standing= ;; esac # Its subshells are no processes.
	shtest_in_own_shell || shtest_standing=
}

# A test in a subshell takes a number, and gets a verdict, that the script's own shell never
# hears of, so it leaves word that every test must ask from then on. Without /proc, all do.
shtest_in_own_shell () {
	if command [ /proc/self -ef "/proc/$$" ]
	then command [ ! -e "$shtest_channel/asks.$$" ]
	else ! command : >>"$shtest_channel/asks.$$"
	fi
}

shtest_may_run_ahead () {
	case $test_prereq,${GIT_SKIP_TESTS-}${SKIP_TESTS-},${GIT_TEST_CHAIN_LINT-} in "$shtest_standing") ;; *) return 1 ;; esac
	case $shtest_text in
	"$shtest_stood_text") ;;
	*[!${shtest_blank}A-Za-z0-9_=.,:/-]* | *[!$shtest_blank]*$shtest_nl*[!$shtest_blank]*) return 1 ;;
	*[!$shtest_blank]*) shtest_marked=$shtest_text shtest_stood_text=$shtest_text ;;
	*) return 1 ;;
	esac
	shtest_in_own_shell
}

# It stands for test_done too, until a test fails.
shtest_may_end_ahead () {
	case ${shtest_standing:+t},${test_failure-},${test_fixed-} in t,0,0) shtest_in_own_shell ;; *) return 1 ;; esac
}

shtest_run_next () {
	shtest_number=$((shtest_number + 1)) shtest_started=t shtest_unheard=t
	test_count=$shtest_number SHARNESS_TEST_NB=$shtest_number shtest_testing=t test_cleanup=:
	# The runner may not yet have read what earlier tests printed.
	shtest_note ''
	shtest_run "$1"
}

# A shell that takes this 19 for an argument, as dash does, lets no test name the descriptors that it saves.
shtest_count_arguments () {
	shtest_arguments=$#
}
shtest_arguments=0
case $shtest_family in '') shtest_count_arguments 19<&- ;; esac

case $shtest_arguments in
0)
	shtest_run_ahead () {
		shtest_tell ahead "$1" "$shtest_title" "$shtest_text" || return 0
		shtest_run_next "$1" </dev/null 1<>"$shtest_channel/output" 2>&1
	}
	;;
*)
	# Redirections are most of what is left, so here the FIFO stays open for both messages.
	shtest_run_ahead () {
		command printf '%s\000' '' ahead "$1" "$shtest_title" "$shtest_text" || return 0
		shtest_run_next "$1" >&2
		case $shtest_passed in t) shtest_passed=; command printf '%s\000' '' passed "$shtest_number" ;; esac
	} </dev/null 1<>"$shtest_channel/messages" 2<>"$shtest_channel/output"
	;;
esac
