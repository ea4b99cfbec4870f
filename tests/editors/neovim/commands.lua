local t = dofile("helpers.lua")

vim.lsp.config("lrgen", { settings = { lrgen = { lookahead = 3 } } })
t.open_grammar()
t.wait_for("the setting", function()
  return vim.b.lrgen_status:find("lookahead 3")
end)

vim.keymap.set("x", "Q", "<Cmd>LrgenGenerate<CR>")
for keys, sentence in pairs({
  [":LrgenGenerate sleep(john)<CR>"] = "John sleeps",
  ["7G0fs:LrgenGenerate<CR>"] = "John sleeps",
  [":3LrgenGenerate<CR>"] = "John sleeps",
  ["4GV:LrgenGenerate<CR>"] = "**Zoë** &lt; sleeps",
  ["6G0f)vFsQ<Esc>"] = "**Zoë** &lt; sleeps",
}) do
  t.type(keys)
  t.equal({ keys, (t.take_float()) }, { keys, sentence })
end

vim.cmd("LrgenGenerate sleep(bob)")
local reason, _, breaks_at_words = t.take_float()
t.equal(breaks_at_words, true)
t.contains(reason, "No sentence: ")
t.contains(reason, "bob")

local grammar = vim.api.nvim_get_current_buf()
vim.cmd("LrgenShow inverted")
t.wait_for("the listing", function()
  return vim.api.nvim_get_current_buf() ~= grammar
end)
t.contains(t.text_of(0), "sleeps")
t.type("q")
t.equal(vim.api.nvim_get_current_buf(), grammar)

-- There is no browser on this PATH, so the user is told where the page is.
vim.cmd("LrgenShow report")
local message = t.wait_for("the report", function()
  return t.messages[1]
end)
t.contains(vim.fn.readblob(message:match("the report is in (.*)")), "</html>")
