#!/bin/sh

test_description='the command-line reference'

. ./lib.sh

test_expect_success 'docs/reference/cli.md shows each help as it is' '
	for command in "" lint audit lsp init report
	do
		shtest $command --help >help &&
		sed -n "/^usage: shtest ${command:-.options}/,/^\`\`\`/p" "$TOP/docs/reference/cli.md" | sed "\$d" >documented &&
		test_cmp help documented || return 1
	done
'

test_done
