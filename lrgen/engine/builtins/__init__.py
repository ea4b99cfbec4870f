"""Prolog's pure built-ins, as relations that run in any mode in which they are finite."""

from collections.abc import Iterable, Mapping
from itertools import islice
from types import MappingProxyType

from lrgen.engine.builtins import (
    arithmetic,
    characters,
    comparison,
    concatenation,
    formatting,
    lists,
    sorting,
    terms,
    text,
)
from lrgen.engine.builtins.model import Builtin, Guess, Trait
from lrgen.engine.builtins.unsupported import why_unsupported
from lrgen.engine.procedural import PROCEDURAL
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import Compound, Term, arguments, functor, subterms

_TOPICS = (
    arithmetic,
    characters,
    comparison,
    concatenation,
    formatting,
    lists,
    sorting,
    terms,
    text,
)

BUILTINS: Mapping[tuple[str, int], Builtin] = MappingProxyType(
    {key: builtin for topic in _TOPICS for key, builtin in topic.table.items()}
    | {PROCEDURAL: Builtin(lambda *_: None, (frozenset({1, 2}),), "", Trait.ONE_WAY)}
)

__all__ = [
    "BUILTINS",
    "Builtin",
    "Guess",
    "Trait",
    "builtin_of",
    "few_solutions",
    "is_determinate",
    "solutions",
    "why_unsupported",
]


def builtin_of(goal: Term) -> Builtin:
    return BUILTINS[functor(goal)]


def solutions(goal: Term) -> Iterable[Compound] | None:
    """The argument tuples that satisfy a resolved goal, or None if it must wait."""
    if any(type(part) is tuple and not isinstance(part[0], str) for part in subterms(goal)):
        return None
    return builtin_of(goal).solve(*arguments(goal))


def is_determinate(found: Iterable[Compound]) -> bool:
    """Built-ins enumerate lazily, and give a sequence only for one solution or none."""
    return isinstance(found, tuple | list)


def few_solutions(goal: Term, most: int = 32) -> list[Compound] | None:
    """The solutions of a built-in such as `member(X, [ida, tom])`, if few and known already."""
    try:
        found = solutions(goal)
        first = None if found is None or isinstance(found, Guess) else list(islice(found, most + 1))
    except (GoalError, LimitError):
        return None  # It is an error only if a sentence comes to depend on it.
    return first if first is not None and len(first) <= most else None
