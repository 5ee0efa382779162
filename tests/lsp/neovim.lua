-- Run by .ci/editor: a diagnostic, its fix and a completion, through Neovim's own client.

local function await(what, condition)
  assert(vim.wait(30000, condition, 20), 'timed out waiting for ' .. what)
  print('ok: ' .. what .. '\n')
end

local function line(number)
  return vim.fn.getline(number)
end

vim.fn.writefile({}, 'ebm-validate.toml')
vim.fn.writefile({
  '{',
  '  "resourceType": "Patient",',
  '  "name": [{"text": "Zoë 😀"}], "active": "true"',
  '}',
}, 'patient.json')
vim.cmd.edit('patient.json')

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

await('a diagnostic', function() return #errors() == 1 end)
local found = errors()[1]
assert(found.source == 'ebm-validate', vim.inspect(found))
assert(line(found.lnum + 1):sub(found.col + 1, found.end_col) == '"true"', vim.inspect(found))

vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
vim.lsp.buf.code_action({ apply = true, context = { only = { 'quickfix' } } })
await('its fix', function() return line(3):match('"active": true$') ~= nil end)
await('the diagnostic to go', function() return #errors() == 0 end)

-- The object is left open, as it is while one types.
vim.api.nvim_buf_set_lines(0, 2, -1, true, { '  "gender": "fe' })
local buffer = vim.api.nvim_get_current_buf()
local client = vim.lsp.get_clients({ bufnr = buffer, name = 'ebm-validate' })[1]
local params = {
  textDocument = vim.lsp.util.make_text_document_params(),
  position = { line = 2, character = #line(3) },
}
local items = assert(client:request_sync('textDocument/completion', params, 30000, buffer)).result
local female = vim.iter(items):find(function(item) return item.label == 'female' end)
vim.lsp.util.apply_text_edits({ female.textEdit }, buffer, client.offset_encoding)
await('a completion', function() return line(3) == '  "gender": "female"' end)

client:stop()
await('the server to stop', function() return client:is_stopped() end)
