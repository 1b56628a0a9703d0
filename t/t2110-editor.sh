#!/bin/sh

test_description='shtest lsp, in a real editor'

. ./lib.sh

test_lazy_prereq NEOVIM 'command -v nvim'

test_expect_success NEOVIM "in Neovim, deleting an '&&' shows a diagnostic, and the quick fix restores the file" '
	script t0001.sh <<-\EOF &&
	test_expect_success "greets" "
		echo 😀 café && echo 😀 >actual &&
		test_path_is_file actual
	"
	EOF
	cp "$TEST_DIRECTORY/editors/quick-fix.lua" . &&
	nvim --headless --clean -n t0001.sh -c "luafile quick-fix.lua" &&
	echo "4 broken-chain echo 😀 >actual" >expect &&
	test_cmp expect diagnostics &&
	test_cmp t0001.sh fixed.sh
'

test_expect_success 'the language server ends when its input does, and takes no path' '
	run 1 lsp --stdio </dev/null &&
	test_must_be_empty out &&
	run 2 lsp t0001.sh &&
	test_grep "takes no path" err
'

test_done
