"""The strategy of Prolog itself: goals from left to right, clauses in order, and the cut.

It runs helper predicates that depend on that order, judges the sentences of grammars whose rules
do, and runs what a file does while it loads. It has no input, output or files.
"""

from enum import StrEnum

WAITING = "$waiting"
"""`'$waiting'(Goal)` runs a built-in or a negation only once its inputs are known."""


class Direction(StrEnum):
    PURE = "pure"
    """The rules are read as pure logic."""
    PARSE = "parse"
    """A sentence is right if Prolog, given its words, has the logical form among its answers."""
    GENERATE = "generate"
    """A sentence is right if Prolog, given the logical form, has its words among its answers."""
