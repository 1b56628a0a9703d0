-- In Neovim, with a sound script open: deletes an '&&', writes the diagnostics to ./diagnostics, takes the quick fix and saves.
local function wait(what, condition)
  assert(vim.wait(30000, condition, 10), 'never came: ' .. what)
end

local function main()
  local config = { name = 'shtest', cmd = { 'node', os.getenv('SHTEST'), 'lsp', '--stdio' } }
  if vim.lsp.start then
    vim.lsp.start(config)
  else
    vim.lsp.buf_attach_client(0, vim.lsp.start_client(config))
  end

  vim.cmd([[call cursor(1, 1) | call search(' &&$') | normal! D]])
  wait('a diagnostic', function() return #vim.diagnostic.get(0) > 0 end)
  vim.fn.writefile(vim.tbl_map(function(each)
    local line = vim.fn.getline(each.lnum + 1)
    return each.lnum + 1 .. ' ' .. each.code .. ' ' .. line:sub(each.col + 1, each.end_col)
  end, vim.diagnostic.get(0)), 'diagnostics')

  vim.ui.select = function(actions, _, choose) choose(actions[1]) end
  vim.lsp.buf.code_action()
  wait('the fix', function() return #vim.diagnostic.get(0) == 0 end)
  vim.cmd('write! fixed.sh')
end

local ok, message = pcall(main)
if not ok then io.stderr:write(message .. '\n') end
vim.cmd(ok and 'quitall!' or 'cquit')
