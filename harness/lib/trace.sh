# Under -x, `test_must_fail COMMAND 2>err` must not catch the helper's own trace in err.
# So standard error waits on descriptor 7 while the helper runs, and only the command gets it back.
# Without -x, descriptor 7 is left to the test.

shtest_call() { "$@" 2>&7; }

test_must_fail() { shtest_must_fail test_must_fail '' ${1+"$@"}; } 7>&2 2>/dev/null
test_might_fail() { shtest_must_fail test_might_fail success ${1+"$@"}; } 7>&2 2>/dev/null
test_expect_code() { shtest_expect_code ${1+"$@"}; } 7>&2 2>/dev/null
test_env() { shtest_env ${1+"$@"}; } 7>&2 2>/dev/null
test_terminal() { shtest_terminal ${1+"$@"}; } 7>&2 2>/dev/null
test_stdout_line_count() { shtest_stdout_line_count ${1+"$@"}; } 7>&2 2>/dev/null
