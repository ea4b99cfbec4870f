local buffers = require("lrgen.buffers")
local server = require("lrgen.server")

local function execute(command, context)
  server.execute(context.bufnr, command.command, command.arguments[1])
end

---@type vim.lsp.Config
return {
  cmd = { server.program() },
  filetypes = { "dcg", "fcfg", "lrgen-examples" },
  root_markers = { ".git" },
  init_options = { showsResults = true },
  commands = {
    ["lrgen.generate"] = execute,
    ["lrgen.paraphrase"] = execute,
    ["lrgen.show"] = execute,
  },
  handlers = {
    ["lrgen/files"] = buffers.follow,
    ["textDocument/rename"] = buffers.rename,
    ["lrgen/status"] = function(_, status)
      local buffer = vim.uri_to_bufnr(status.uri)
      if vim.api.nvim_buf_is_loaded(buffer) then
        vim.b[buffer].lrgen_status = require("lrgen.wording").status(status)
        if not vim.lsp.codelens.enable then -- Neovim 0.11
          vim.lsp.codelens.refresh({ bufnr = buffer })
        end
        vim.cmd.redrawstatus()
      end
    end,
  },
  on_attach = function(_, buffer)
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    if vim.lsp.codelens.enable then
      vim.lsp.codelens.enable(true, { bufnr = buffer })
    end
  end,
}
