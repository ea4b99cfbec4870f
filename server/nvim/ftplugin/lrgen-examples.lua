vim.bo.commentstring = "% %s"
vim.bo.expandtab = false -- a tab parts a logical form from its sentence
vim.b.undo_ftplugin = "setlocal commentstring< expandtab<"

require("lrgen.server").warn_if_missing()
