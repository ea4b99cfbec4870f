"""Prolog's control constructs, each by its name and arity."""

CONJUNCTION = (",", 2)
DISJUNCTIONS = ((";", 2), ("|", 2))
CONDITIONALS = (("->", 2), ("*->", 2))
NEGATION = ("\\+", 1)
BRACES = ("{}", 1)
ARROWS = (("-->", 2), ("--->", 2))
NECKS = ((":-", 2), *ARROWS)

CONNECTIVES = (CONJUNCTION, *DISJUNCTIONS, *CONDITIONALS)
CONTROL = (*CONNECTIVES, NEGATION)
"""Their arguments are bodies of the same kind as the one that they stand in."""
CLAUSE_STRUCTURE = (*NECKS, *CONTROL, BRACES)
"""All that holds heads, goals or constituents, as against their arguments."""


def names_of(*constructs: tuple[str, int]) -> frozenset[str]:
    return frozenset(name for name, _ in constructs)
