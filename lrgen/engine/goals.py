"""Running goals in braces, for the compiler and the generator alike."""

from collections.abc import Iterable, Sequence
from itertools import islice

from lrgen.engine.builtins import BUILTINS, Builtin
from lrgen.engine.rules import Literal
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import Compound, Term, Var, arguments, functor, subterms, variables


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


def linked_to(
    seeds: Iterable[Var], literals: Sequence[Literal]
) -> tuple[list[Literal], list[Literal]]:
    """The literals that the variables bear on, directly or through others; and the rest."""
    reached = set(seeds)
    own = [variables(each.term) for each in literals]
    linked: set[int] = set()
    while new := [
        i for i, each in enumerate(own) if i not in linked and reached.intersection(each)
    ]:
        linked.update(new)
        reached.update(variable for index in new for variable in own[index])
    rest = [each for index, each in enumerate(literals) if index not in linked]
    return [literals[index] for index in sorted(linked)], rest
