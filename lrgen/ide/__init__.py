"""Answers an editor's questions about a grammar: what is here, and where else does it occur."""
