"""Decides the tests that are still waiting when nothing else can run."""

from collections.abc import Callable, Sequence

from lrgen.engine.goals import builtin_of, linked_to
from lrgen.engine.rules import Kind, Literal
from lrgen.support.errors import GoalError
from lrgen.terms import Term, rename, variables


def settle(
    waiting: Sequence[Literal],
    exports: Term,
    is_provable: Callable[[Term], bool],
    show: Callable[[Term], str],
) -> list[Literal] | None:
    """The tests that an export may yet wake, or None if one of the others fails."""
    kept, stranded = linked_to(variables(exports), waiting)

    def verdict(literal: Literal) -> bool | None:
        if literal.kind is Kind.NEGATION:
            return None if is_provable(rename(literal.term)) else True
        return builtin_of(literal.term).holds_when_open

    undecided = [each for each in stranded if verdict(each) is None]
    # `number(N)` does not fail for want of a value that an undecided goal could have given.
    givers = tuple(each.term for each in undecided if each.kind is Kind.BUILTIN)
    _, independent = linked_to(variables(givers), stranded)
    if any(verdict(each) is False for each in independent):
        return None
    if undecided:
        goal = "a negation" if undecided[0].kind is Kind.NEGATION else show(undecided[0].term)
        raise GoalError(f"{goal} cannot be decided: nothing gives its variables a value")
    return kept
