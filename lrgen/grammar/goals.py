"""Running one built-in goal, for the compiler and the generator alike."""

from collections.abc import Iterable
from itertools import islice

from lrgen.builtins import BUILTINS, Builtin
from lrgen.errors import GoalError, LimitError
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


def few_solutions(goal: Term, most: int = 32) -> list[Compound] | None:
    """The solutions of a built-in such as `member(X, [ida, tom])`, if few and known already."""
    try:
        found = solutions(goal)
        first = None if found is None else list(islice(found, most + 1))
    except (GoalError, LimitError):
        return None  # It is an error only if a sentence comes to depend on it.
    return first if first is not None and len(first) <= most else None
