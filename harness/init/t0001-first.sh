#!/bin/sh
# shellcheck disable=SC1091,SC2034

test_description='first tests: replace them with your own'

. "$(dirname "$0")/test-lib.sh"

# Tests run in an empty directory, and the project's top directory is on PATH.
# Join a test's commands with &&, so that each of them can fail it.
test_expect_success 'sort puts lines in order' '
	test_write_lines pear apple >input &&
	sort input >actual &&
	test_write_lines apple pear >expect &&
	test_cmp expect actual
'

test_expect_success 'sort names a file that it cannot read' '
	test_must_fail sort missing 2>error &&
	test_grep missing error
'

test_done
