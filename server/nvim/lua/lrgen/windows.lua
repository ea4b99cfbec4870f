--- Shows the server's results. They hold the user's words, so they are never read as markup.
local wording = require("lrgen.wording")

local M = {}

function M.sentences(result)
  local title = (" %s "):format((result.title:gsub("%s+", " ")))
  local _, window = vim.lsp.util.open_floating_preview(wording.sentences(result), "", {
    border = "rounded",
    title = title,
    max_width = 100,
  })
  vim.wo[window].linebreak = true
end

local function open_report(html)
  local file = vim.fn.tempname() .. ".html"
  vim.fn.writefile(vim.split(html, "\n"), file)
  if not vim.ui.open(file) then
    vim.notify("lrgen: the report is in " .. file)
  end
end

function M.listing(view, result)
  if view == "report" then
    return open_report(result.text)
  end
  local buffer = vim.api.nvim_create_buf(false, true)
  local text = "% " .. result.title .. "\n\n" .. result.text
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, vim.split(text, "\n", { trimempty = true }))
  vim.bo[buffer].modeline = false
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].bufhidden = "wipe"
  vim.api.nvim_open_win(buffer, true, { vertical = true })
  vim.bo[buffer].syntax = "dcg"
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = buffer })
end

return M
