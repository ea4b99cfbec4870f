local t = dofile("helpers.lua")

t.open("small.fcfg", {
  [[S[SEM=<?np(?vp)>] -> NP[SEM=?np] VP[SEM=?vp] ]],
  [[NP[SEM=<\P.all x.(dog(x) -> P(x))>] -> 'every' 'dog']],
  [[VP[SEM=<\x.bark(x)>] -> 'barks']],
  "# all z1.(dog(z1) -> bark(z1))",
})
t.wait_for("the first analysis", function()
  return vim.b.lrgen_status
end)

t.type("4G0favg_:LrgenGenerate<CR>")
t.equal(t.take_float(), "every dog barks")

t.type("1G0fVK")
t.contains(t.take_float(), "Features: `SEM`")

vim.lsp.buf.definition()
t.wait_for("the definition", function()
  return vim.fn.line(".") == 3
end)

vim.lsp.buf.format()
t.equal(vim.fn.getline(3):match("^VP%S* +%->"):len(), vim.fn.getline(2):match("^.*] %->"):len())
t.equal(t.messages, {})
