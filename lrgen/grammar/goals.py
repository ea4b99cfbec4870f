"""Running one built-in goal, for the compiler and the generator alike."""

from collections.abc import Iterable

from lrgen.builtins import BUILTINS, Builtin
from lrgen.terms import Compound, Term, arguments, functor, subterms


def builtin_of(goal: Term) -> Builtin:
    return BUILTINS[functor(goal)]


def solutions(goal: Term) -> Iterable[Compound] | None:
    """The argument tuples that satisfy a resolved goal, or None if it must wait."""
    if any(type(part) is tuple and type(part[0]) is not str for part in subterms(goal)):
        return None
    return builtin_of(goal).solve(*arguments(goal))


def is_determinate(found: Iterable[Compound]) -> bool:
    """Built-ins enumerate lazily, and give a sequence only for one solution or none."""
    return isinstance(found, tuple | list)
