"""Reads NLTK's grammars: `.fcfg`, and `.cfg` as the case without features.

`productions` reads a line, with `formulas` for what stands in angle brackets. `loading` then
gives each category one argument for each of its features, so that a production is a DCG rule and
unifying feature structures is unifying terms. `notation` turns such terms back into NLTK's text.
"""
