--- Sends the server the buffers of the files that grammars load, whatever their file type.
--- Otherwise it would see only what is saved, and its edits would land in the wrong places.
local M = {}

local function real(path)
  return vim.uv.fs_realpath(path) or path
end

--- Returns whether any buffer was not attached yet.
local function attach(client, uris)
  local wanted, is_new = {}, false
  for _, uri in ipairs(uris) do
    wanted[real(vim.uri_to_fname(uri))] = true
  end
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if
      vim.api.nvim_buf_is_loaded(buffer)
      and wanted[real(vim.api.nvim_buf_get_name(buffer))]
      and not vim.lsp.buf_is_attached(buffer, client.id)
    then
      is_new = vim.lsp.buf_attach_client(buffer, client.id) or is_new
    end
  end
  return is_new
end

--- The handler of `lrgen/files`.
function M.follow(_, files, context)
  local function attach_all()
    local client = vim.lsp.get_client_by_id(context.client_id)
    if client and not client:is_stopped() then
      attach(client, files.uris)
    end
  end
  vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile", "FileType" }, {
    group = vim.api.nvim_create_augroup("lrgen.files." .. context.client_id, {}),
    -- Scheduled, since on FileType Neovim detaches the servers of other file types.
    callback = vim.schedule_wrap(attach_all),
  })
  attach_all()
end

--- The handler of `textDocument/rename`. The first answer only tells which files are concerned.
--- A rename can reach into grammars that are not open, and typing is sent with a delay.
function M.rename(_, first, context)
  local client = assert(vim.lsp.get_client_by_id(context.client_id))
  local function ask_again()
    client:notify("$/lrgen/flush", vim.empty_dict()) -- Neovim first sends all pending changes.
    client:request(context.method, context.params, function(failure, edit)
      if failure then
        vim.notify("lrgen: " .. failure.message, vim.log.levels.WARN)
      elseif edit and attach(client, vim.tbl_keys(edit.changes)) then
        ask_again()
      elseif edit then
        vim.lsp.util.apply_workspace_edit(edit, client.offset_encoding)
      end
    end, context.bufnr)
  end
  attach(client, vim.tbl_keys(first and first.changes or {}))
  ask_again()
end

return M
