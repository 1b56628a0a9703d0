# What differs under bash 3, which is sh and bash on macOS.
# shellcheck disable=SC2034,SC2154,SC3044

# Even in a condition, set -e ends it when what `command` or `builtin eval` runs fails. Only a plain eval suspends that.
test_expect_success () { eval 'shtest_test success "$@"' || :; }
test_expect_failure () { eval 'shtest_test failure "$@"' || :; }
test_expect_unstable () { eval 'shtest_test unstable "$@"' || :; }

# It takes a `command eval` that ends in exec for `command exec`, and keeps the redirections round it.
shtest_eval_prefix=shtest_builtin
shtest_builtin () { eval 'builtin "$@"'; }

# `command` runs a DEBUG trap a second time, when what that prints would go into the message.
shtest_tell () { builtin printf '%s\000' '' "$@" 1<>"$shtest_channel/messages"; }
