local t = dofile("helpers.lua")

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

t.open_grammar()
assert(vim.b.lrgen_status:match("^lookahead 2 · %d+ states · 0 conflicts$"), vim.b.lrgen_status)

t.type("2G0fbas<Esc>")
local fault = t.wait_for("the diagnostic", function()
  return errors()[1]
end)
t.equal({ fault.code, fault.lnum, fault.col }, { "undefined-nonterminal", 1, 18 })

t.apply_action("verb%f[%W]")
t.wait_for("the fix", function()
  return #errors() == 0
end)
t.equal(vim.fn.getline(2), t.GRAMMAR[2])

t.type("5G0f-K")
t.contains(t.take_float():lower(), "functor-introducing")

t.type("6G0fsvf):LrgenGenerate<CR>")
t.equal({ t.take_float() }, { "**Zoë** &lt; sleeps", "", true })

t.type("7G0fs")
vim.cmd("normal! vf)")
t.apply_action("^Generate from selection$")
t.type("<Esc>")
t.equal(t.take_float(), "John sleeps")

t.wait_for("the inline example's hint", function()
  return vim.inspect(vim.lsp.inlay_hint.get({ bufnr = 0 })):find("John sleeps")
end)
t.wait_for("a code lens", function()
  return vim.lsp.codelens.get(vim.lsp.codelens.enable and { bufnr = 0 } or 0)[1]
end)
t.equal(t.messages, {})
