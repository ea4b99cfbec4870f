"""The strategy of Prolog itself: goals from left to right, clauses in order, and the cut.

It runs helper predicates that depend on that order, judges the sentences of grammars whose rules
do, and runs what a file does while it loads. It has no input, output or files.
"""
