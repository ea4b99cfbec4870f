"""Generate text from reversible logic grammars."""
