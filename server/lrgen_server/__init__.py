"""The lrgen language server."""
