local t = dofile("helpers.lua")

t.open("small.dcg", {
  "s(S) --> np(X), vt(Y^X^S), np(Y).",
  "np(john) --> ['John'].",
  "np(mary) --> ['Mary'].",
  "vt(Y^X^see(X, Y)) --> [sees].",
  "%? see(john, mary)",
  "%= John sees Mary",
  "%? see(mary, john)",
  "%= Mary sees John",
})
local correct = t.text_of(0)

t.type("1G$FYrX")
local fault = t.wait_for("the located fault", function()
  return vim.iter(vim.diagnostic.get(0)):find(function(diagnostic)
    return diagnostic.code == "example-failed"
  end)
end)
t.equal({ fault.lnum, fault.col }, { 0, vim.fn.col(".") - 1 })
t.contains(fault.message, "both examples hold")

t.apply_action("`?Y`?$")
t.wait_for("the repair", function()
  return t.text_of(0) == correct and #vim.diagnostic.get(0) == 0
end)
t.equal(t.messages, {})
