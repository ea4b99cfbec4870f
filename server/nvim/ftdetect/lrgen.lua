--- Most `.cfg` files hold settings. One of NLTK's grammars starts with `% start` or a production.
local function grammar_or_nil(_, buffer)
  for _, line in ipairs(buffer and vim.api.nvim_buf_get_lines(buffer, 0, 500, false) or {}) do
    if line:find("^%s*[^%s#]") then
      return (line:find("^%s*%%%s*start%s") or line:find("^%s*[^%s=:]+%s*%->")) and "fcfg" or nil
    end
  end
end

vim.filetype.add({
  extension = { dcg = "dcg", fcfg = "fcfg", lf = "lrgen-examples" },
  pattern = { [".*%.cfg"] = grammar_or_nil },
})
