#!/bin/sh

test_description='a failed pipeline shows the searched file, unless pipefail is on'

. ./lib.sh

test_expect_success 'a comment that mentions pipefail does not hide the file' '
	cat >piped.sh <<-\EOF &&
	test_description=piped
	. ./test-lib.sh
	# we do not use pipefail
	test_expect_success search "echo content >log && cat log | grep needle"
	test_done
	EOF
	test_expect_code 1 shtest --lib=builtin piped.sh >out &&
	test_grep -F -e "- log (1 line)" out
'

test_done
