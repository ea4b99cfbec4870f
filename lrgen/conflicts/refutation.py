"""Why an item cannot say a term: the nearest symbol that rules it out."""

from typing import NamedTuple

from lrgen.tables.items import ItemIndex, Subgoals
from lrgen.terms import NUMBERED_VARIABLE, Term, arguments, functor


class Refutation(NamedTuple):
    depth: int
    goal: int
    term: Term
    """No rule of the goal takes this term's functor."""


def refute(index: ItemIndex, item: int, term: Term) -> Refutation | None:
    """None if the symbols fit, so that only features, tests or bound variables can be at fault."""
    known: dict[tuple[int, int], Refutation | None] = {}

    def of_way(way: Subgoals, term: Term) -> Refutation | None:
        parts = zip(way, arguments(term), strict=False)
        found = [of_goal(goal, part) for goal, part in parts if goal is not None]
        return min(filter(None, found), key=lambda each: each.depth, default=None)

    def of_goal(goal: int, term: Term) -> Refutation | None:
        if functor(term) == (NUMBERED_VARIABLE, 1):
            return None
        if (goal, id(term)) not in known:
            items = index.matching(goal, index.alphabet.row(term)[0])
            found = [of_way(index.items[each].arguments, term) for each in items]
            # Of the ways that fail, the one that gets furthest explains most.
            furthest = max(
                filter(None, found), key=lambda each: each.depth, default=Refutation(0, goal, term)
            )
            deeper = furthest._replace(depth=furthest.depth + 1)
            known[goal, id(term)] = deeper if all(found) else None
        return known[goal, id(term)]

    return of_way(index.items[item].arguments, term)
