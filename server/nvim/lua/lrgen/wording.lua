--- The server's results as text.
local M = {}

local function count(amount, noun)
  return ("%d %s%s"):format(amount, noun, amount == 1 and "" or "s")
end

function M.sentences(result)
  local lines = {}
  for _, lf in ipairs(result.lfs or {}) do
    table.insert(lines, "%? " .. lf)
  end
  vim.list_extend(lines, result.sentences)
  if #result.sentences == 0 then
    table.insert(lines, result.reason and "No sentence: " .. result.reason or "No sentence.")
  elseif result.more then
    table.insert(lines, "… and more")
  end
  return lines
end

function M.status(status)
  local parts = {
    "lookahead " .. status.lookahead,
    status.states and count(status.states, "state") or "no tables",
    status.conflicts and count(status.conflicts, "conflict"),
  }
  return table.concat(parts, " · ")
end

return M
