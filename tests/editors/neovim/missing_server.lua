local t = dofile("helpers.lua")

t.open("small.dcg", t.GRAMMAR)
t.contains(t.messages[1], "lrgen-lsp was not found. Run `pipx install .`")

vim.cmd("LrgenGenerate")
t.contains(t.messages[#t.messages], "no server for this buffer")
t.equal(vim.lsp.get_clients(), {})
