#!/bin/sh

test_description='the command-line reference'

. ./lib.sh

test_expect_success 'docs/reference/cli.md contains the current text of each --help' '
	for command in "" lint audit lsp init report
	do
		shtest $command --help >help &&
		sed -n "/^usage: shtest ${command:-.options}/,/^\`\`\`/p" "$TOP/docs/reference/cli.md" | sed "\$d" >documented &&
		test_cmp help documented || return 1
	done
'

test_done
