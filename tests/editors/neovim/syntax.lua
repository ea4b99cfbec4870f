local t = dofile("helpers.lua")

local function check(line, part, group)
  local column = assert(vim.fn.getline(line):find(part, 1, true))
  t.equal({ part, vim.fn.synIDattr(vim.fn.synID(line, column, true), "name") }, { part, group })
end

t.open("a.dcg", {
  "% lrgen: start s(LF)",
  "s(Var) --> /*head*/ aB(0'%, 12), ['it''s % no', word]. % note",
  "%? f(X, 'open",
  "%= A sentence",
  "%?- query",
  "%====",
})
t.equal(vim.bo.filetype, "dcg")
check(1, "lrgen", "dcgHint")
for part, group in pairs({
  ["s("] = "dcgHead",
  ["Var"] = "dcgVariable",
  ["-->"] = "dcgArrow",
  ["head"] = "dcgHint",
  ["B"] = "dcgAtom",
  ["%,"] = "dcgNumber",
  ["12"] = "dcgNumber",
  ["% no'"] = "dcgString",
  ["word"] = "dcgAtom",
  ["note"] = "dcgComment",
}) do
  check(2, part, group)
end
check(3, "X", "dcgVariable")
check(4, "A", "dcgSentence")
check(5, "query", "dcgComment")
check(6, "=", "dcgComment")

t.type("2Ggcc")
t.contains(vim.fn.getline(2), "% s(Var)")

t.open("a.lf", { "f(X)\tJohn's 100% 'sure'" })
t.equal(vim.bo.filetype, "lrgen-examples")
check(1, "X", "dcgVariable")
check(1, "sure", "dcgSentence")

t.open("a.pl", { "s --> [a]." })
assert(not vim.list_contains(vim.lsp.config.lrgen.filetypes, vim.bo.filetype))

t.open("a.fcfg", {
  [[S/NP[+INV, SEM=<\x.(?p(x) -> a)>] -> V-bar[AGR=[NUM=sg], T=t] '#' | "it's" # note]],
  "#? all x.bark(x)",
})
t.equal(vim.bo.commentstring, "# %s")
for part, group in pairs({
  ["NP"] = "fcfgCategory",
  ["INV"] = "fcfgFeature",
  ["\\"] = "fcfgBinder",
  ["?p"] = "fcfgVariable",
  ["-> a"] = "fcfgMeaning",
  ["-> V"] = "fcfgArrow",
  ["-bar"] = "fcfgCategory",
  ["sg"] = "fcfgValue",
  ["T=t"] = "fcfgFeature",
  ["#'"] = "fcfgString",
  ["note"] = "fcfgComment",
}) do
  check(1, part, group)
end
check(2, "all", "fcfgBinder")

t.open("toy.cfg", { "# A toy", "", "S -> NP VP" })
t.equal(vim.bo.filetype, "fcfg")
t.open("tool.cfg", { "arrow = a -> b" })
t.equal(vim.bo.filetype, "cfg")
