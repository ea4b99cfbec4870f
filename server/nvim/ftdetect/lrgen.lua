vim.filetype.add({ extension = { dcg = "dcg", lf = "lrgen-examples" } })
