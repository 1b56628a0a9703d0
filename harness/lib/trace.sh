# Loaded with -x, so that `test_must_fail COMMAND 2>err` does not write the helper's own trace to err.

case ${KSH_VERSION-} in
Version*)
	# ksh93 would trace the redirections below, but traces nothing in a function of this form.
	shtest_untraced() { eval "function $1 { $2 \"\$@\"; }"; }
	;;
*)
	# Standard error is saved on descriptor 7 while the helper runs, and is restored only for the command.
	shtest_untraced() { eval "$1() { $2 \${1+\"\$@\"}; } 7>&2 2>/dev/null"; }
	shtest_call() { "$@" 2>&7; }
	;;
esac

shtest_untraced test_must_fail 'shtest_must_fail test_must_fail ""'
shtest_untraced test_might_fail 'shtest_must_fail test_might_fail success'
shtest_untraced test_expect_code shtest_expect_code
shtest_untraced test_env shtest_env
shtest_untraced test_terminal shtest_terminal
shtest_untraced test_stdout_line_count shtest_stdout_line_count
