# Workarounds for bash 3, which is sh and bash on macOS.
# shellcheck disable=SC2034,SC2154,SC3044

# With set -e, bash 3 exits when code run by `command` or `builtin eval` fails, even in a condition. A plain eval
# prevents that.
test_expect_success () { eval 'shtest_test success "$@"' || :; }
test_expect_failure () { eval 'shtest_test failure "$@"' || :; }
test_expect_unstable () { eval 'shtest_test unstable "$@"' || :; }

# bash 3 treats a `command eval` that ends in exec as `command exec`, and makes the surrounding redirections permanent.
shtest_eval_prefix=shtest_builtin
shtest_builtin () { eval 'builtin "$@"'; }

# Use `builtin`, because `command` runs a DEBUG trap a second time, and the trap's output would end up in the message.
shtest_tell () { builtin printf '%s\000' '' "$@" 1<>"$shtest_channel/messages"; }
