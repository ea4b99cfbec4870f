"""Reads Prolog text.

`loading` cuts each file into clauses and follows its directives. A clause becomes `tokens`, and
then a tree by operator `precedence`. The `parser` builds one tree for each pattern of tokens, so
a lexicon of any size costs a few parses. `recovery` explains text that is not a clause.
"""
