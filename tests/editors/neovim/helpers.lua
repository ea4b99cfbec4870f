local M = {}

M.GRAMMAR = {
  "% lrgen: start s(LF)",
  "s(S) --> noun(X), verb(X^S).",
  "noun(john) --> ['John'].",
  "noun(zoë) --> ['**Zoë** &lt;'].",
  "verb(X^sleep(X)) --> [sleeps].",
  "% 😀 Try sleep(zoë) here.",
  "%? sleep(john)",
}

--- Every message that the user was shown.
M.messages = {}
vim.notify = function(message)
  table.insert(M.messages, message)
end

vim.deprecate = function(name)
  if debug.getinfo(3, "S").source:find("/server/nvim/", 1, true) then
    vim.notify(name .. " is deprecated")
  end
end

function M.equal(found, expected)
  local message = ("expected %s, found %s"):format(vim.inspect(expected), vim.inspect(found))
  assert(vim.deep_equal(found, expected), debug.traceback(message, 2))
end

function M.contains(text, part)
  assert(text:find(part, 1, true), debug.traceback(("no %q in %q"):format(part, text), 2))
end

--- The first true value of `condition`. Only a failing test waits long.
function M.wait_for(what, condition)
  local value
  vim.wait(120000, function()
    value = condition()
    return value and true or false
  end, 20)
  return assert(value, ("%s never came; messages: %s"):format(what, vim.inspect(M.messages)))
end

function M.open(name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd.edit(name)
end

function M.open_grammar()
  M.open("small.dcg", M.GRAMMAR)
  M.wait_for("the first analysis", function()
    return vim.b.lrgen_status
  end)
end

function M.type(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "tx", false)
end

function M.text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), "\n")
end

--- Waits for a floating window, closes it, and gives its text, file type and `linebreak`.
function M.take_float()
  local window = M.wait_for("a floating window", function()
    return vim.iter(vim.api.nvim_list_wins()):find(function(window)
      return vim.api.nvim_win_get_config(window).relative ~= ""
    end)
  end)
  local buffer = vim.api.nvim_win_get_buf(window)
  local text, filetype = M.text_of(buffer), vim.bo[buffer].filetype
  local breaks_at_words = vim.wo[window].linebreak
  vim.api.nvim_win_close(window, true)
  return text, filetype, breaks_at_words
end

function M.apply_action(title)
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      return action.title:find(title)
    end,
  })
end

return M
