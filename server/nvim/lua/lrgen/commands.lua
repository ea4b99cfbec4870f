--- :LrgenGenerate and :LrgenShow.
local server = require("lrgen.server")

local M = {}

--- The ends of a selection as `{ line, byte }`, with lines from 1 and the last byte excluded.
local function selection(from, to, mode)
  local region = vim.fn.getregionpos(vim.fn.getpos(from), vim.fn.getpos(to), { type = mode })
  local first, last = region[1][1], region[#region][2]
  return { first[2], math.max(first[3] - 1, 0) }, { last[2], last[3] }
end

local function target(call)
  if vim.fn.mode():match("^[vV\22]") then -- from a <Cmd> mapping
    return selection("v", ".", vim.fn.mode())
  elseif call.range == 0 then
    local cursor = vim.api.nvim_win_get_cursor(0)
    return cursor, cursor
  elseif call.range == 2 and call.line1 == vim.fn.line("'<") and call.line2 == vim.fn.line("'>") then
    -- A command is told only the lines of its range; the marks have the columns.
    return selection("'<", "'>", vim.fn.visualmode() ~= "" and vim.fn.visualmode() or "V")
  end
  return { call.line1, 0 }, { call.line2, #vim.fn.getline(call.line2) }
end

local function position(place, encoding)
  local character = vim.str_utfindex(vim.fn.getline(place[1]), encoding, place[2], false)
  return { line = place[1] - 1, character = character }
end

function M.generate(call)
  local buffer = vim.api.nvim_get_current_buf()
  local client = server.client(buffer)
  if not client then
    return
  end
  local argument = { uri = vim.uri_from_bufnr(buffer) }
  if call.args ~= "" then
    argument.text = call.args
  else
    local first, last = target(call)
    local encoding = client.offset_encoding
    argument.range = { start = position(first, encoding), ["end"] = position(last, encoding) }
  end
  server.execute(buffer, "lrgen.generate", argument)
end

function M.show(view)
  local buffer = vim.api.nvim_get_current_buf()
  server.execute(buffer, "lrgen.show", { uri = vim.uri_from_bufnr(buffer), what = view })
end

return M
