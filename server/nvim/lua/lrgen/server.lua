--- Finds lrgen-lsp, and runs its commands.
local M = {}

local PROGRAM = "lrgen-lsp"

--- The server on PATH, or else the one in the clone that holds this plugin. A project's own
--- virtual environment is never tried, since opening a file must not run code that came with it.
function M.program()
  local this_file = vim.fs.abspath(debug.getinfo(1, "S").source:sub(2))
  local clone = this_file:match("^(.*)/server/nvim/")
  if clone and vim.fn.executable(PROGRAM) == 0 then
    local bin = vim.fn.has("win32") == 1 and "Scripts" or "bin"
    local beside = vim.fs.joinpath(clone, ".venv", bin, PROGRAM)
    if vim.fn.executable(beside) == 1 then
      return beside
    end
  end
  return PROGRAM
end

--- Neovim itself only writes this to its log.
function M.warn_if_missing()
  if vim.lsp.is_enabled and not vim.lsp.is_enabled("lrgen") then
    return
  end
  local cmd = vim.lsp.config.lrgen.cmd
  if type(cmd) == "table" and vim.fn.executable(cmd[1]) == 0 then
    local advice = "Run `pipx install .` in a clone of lrgen, or `pipx install` an lrgen wheel."
    vim.notify_once(("lrgen: %s was not found. %s"):format(cmd[1], advice), vim.log.levels.WARN)
  end
end

--- The client attached to a buffer. If there is none, the user is told.
function M.client(buffer)
  local client = vim.lsp.get_clients({ bufnr = buffer, name = "lrgen" })[1]
  if not client then
    vim.notify("lrgen: no server for this buffer; see :checkhealth vim.lsp", vim.log.levels.WARN)
  end
  return client
end

--- Runs a command on the server, and shows its result.
function M.execute(buffer, command, argument)
  local client = M.client(buffer)
  if not client then
    return
  end
  local parameters = { command = command, arguments = { argument } }
  client:request("workspace/executeCommand", parameters, function(failure, result)
    if failure then
      vim.notify("lrgen: " .. failure.message, vim.log.levels.ERROR)
    elseif result and command == "lrgen.show" then
      require("lrgen.windows").listing(argument.what, result)
    elseif result then
      require("lrgen.windows").sentences(result)
    end
  end, buffer)
end

return M
