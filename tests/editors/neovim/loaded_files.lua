local t = dofile("helpers.lua")

local LEXICON = { "np(john) --> [john].", "np(mary) --> [mary]." }

local function rename(to)
  vim.cmd.buffer("g.dcg")
  t.type("2G0fn")
  vim.lsp.buf.rename(to)
  t.wait_for("the rename", function()
    return vim.fn.getline(2):find(to .. "(X)", 1, true)
  end)
  return t.text_of(vim.fn.bufnr("lex.pl"))
end

local function errors(name)
  return #vim.diagnostic.get(vim.fn.bufnr(name), { severity = vim.diagnostic.severity.ERROR })
end

vim.fn.writefile(LEXICON, "lex.pl")
vim.fn.writefile({ ":- include(lex).", "t(X) --> np(X)." }, "other.pl")
t.open("g.dcg", { ":- include(lex).", "s(sleep(X)) --> np(X), [sleeps]." })
t.wait_for("the first analysis", function()
  return vim.b.lrgen_status
end)

-- Changed on disk by another program.
vim.fn.writefile({ "n(john) --> [john]." }, "lex.pl")
t.wait_for("the undefined nonterminal", function()
  return errors("g.dcg") == 1
end)
vim.fn.writefile({ "% Proper names", "% of people", unpack(LEXICON) }, "lex.pl")
vim.cmd.edit("other.pl")
vim.fn.append(0, "% unsaved")
t.equal(rename("noun"), "% Proper names\n% of people\nnoun(john) --> [john].\nnoun(mary) --> [mary].")
t.equal(t.text_of(vim.fn.bufnr("other.pl")), "% unsaved\n:- include(lex).\nt(X) --> noun(X).")

-- Changed in its buffer a moment ago, and not saved.
vim.cmd.buffer("lex.pl")
vim.api.nvim_buf_set_lines(0, 0, 3, true, { "noun(ann) --> [ann]." })
t.equal(rename("name"), "name(ann) --> [ann].\nname(mary) --> [mary].")

vim.cmd.buffer("lex.pl")
vim.fn.append(0, "oops(.")
t.wait_for("the syntax error in the unsaved buffer", function()
  return errors("lex.pl") == 1
end)
t.equal(t.messages, {})
