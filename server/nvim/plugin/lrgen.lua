local VIEWS = { "inverted", "normal", "report", "states", "tables" }

vim.api.nvim_create_user_command("LrgenGenerate", function(call)
  require("lrgen.commands").generate(call)
end, {
  desc = "Generate from the range, from the cursor, or from a logical form",
  nargs = "?",
  range = true,
})

vim.api.nvim_create_user_command("LrgenShow", function(call)
  require("lrgen.commands").show(call.args)
end, {
  desc = "Show a stage of the grammar's compilation",
  nargs = 1,
  complete = function(typed)
    return vim.tbl_filter(function(view)
      return vim.startswith(view, typed)
    end, VIEWS)
  end,
})

vim.api.nvim_set_hl(0, "@lsp.mod.semanticHead", { underline = true, default = true })
