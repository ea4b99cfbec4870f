"""Why an item cannot say a term: the nearest symbol that rules it out."""

from typing import NamedTuple

from lrgen.compiler.tables.items import ItemIndex, Subgoals
from lrgen.terms import NUMBERED_VARIABLE, Term, arguments, functor

_MAX_DEPTH = 100


class Refutation(NamedTuple):
    depth: int
    goal: int
    term: Term
    """No rule of the goal takes this term's functor."""


def refute(index: ItemIndex, item: int, term: Term) -> Refutation | None:
    """None if the symbols fit, so that only features, tests or bound variables can be at fault."""
    known: dict[tuple[int, int, int], Refutation | None] = {}

    def of_way(way: Subgoals, term: Term, depth: int) -> Refutation | None:
        parts = zip(way, arguments(term), strict=False)
        found = [of_goal(goal, part, depth + 1) for goal, part in parts if goal is not None]
        return min(filter(None, found), key=lambda each: each.depth, default=None)

    def of_goal(goal: int, term: Term, depth: int) -> Refutation | None:
        if functor(term) == (NUMBERED_VARIABLE, 1) or depth > _MAX_DEPTH:
            return None
        key = goal, id(term), depth
        if key not in known:
            items = index.matching(goal, index.alphabet.row(term)[0])
            found = [of_way(index.items[each].arguments, term, depth) for each in items]
            # Of the ways that fail, the one that gets furthest explains most.
            here = Refutation(depth, goal, term)
            furthest = max(filter(None, found), key=lambda each: each.depth, default=here)
            known[key] = furthest if all(found) else None
        return known[key]

    return of_way(index.items[item].arguments, term, 0)
