"""Traces the conflicts of the tables back to the source rules at which their alternatives part.

Items of different goals share a state only because two items of one goal, further up, wanted those
goals of the same argument. So every conflict comes from a pair of items with the same goal.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product
from operator import ne
from typing import NamedTuple, TypeAlias

from lrgen.cancellation import checkpoint
from lrgen.tables.model import Tables
from lrgen.terms import unifiable

NO_RULE = -1
_MAX_PAIRED = 24
"""Among more rivals than this, such as a long list of synonyms, only neighbours are paired."""

Pair: TypeAlias = tuple[int, int]
Parting: TypeAlias = Pair
"""Two rules of the normal form, in order. One rule twice if a goal in braces makes the choice."""


class Fork(NamedTuple):
    """Two inverted rules of one goal that the tables try side by side."""

    rules: Pair
    items: Pair

    def flipped(self) -> "Fork":
        return Fork((self.rules[1], self.rules[0]), (self.items[1], self.items[0]))


def count_conflicts(tables: Tables) -> int:
    """How many source rules part from an earlier one in a conflict: n rivals count as n - 1."""
    return len({later for _, later in partings(tables)})


def partings(tables: Tables) -> dict[Parting, list[Fork]]:
    """The forks that lead to a reductive state with several items, by where they part."""
    found: dict[Parting, list[Fork]] = {}
    for items in sorted(_rivals(tables)) if tables.conflicts else ():
        checkpoint()
        for one, other in _compatible_forms(tables, items):
            chains = tables.reductions[one].sources, tables.reductions[other].sources
            found.setdefault(_parting(*chains), []).append(Fork((one, other), items))
    return dict(sorted(found.items()))


def shared_length(one: Sequence[int], other: Sequence[int]) -> int:
    """How many rules two chains have in common before they part."""
    differing = (place for place, pair in enumerate(zip(one, other, strict=False)) if ne(*pair))
    return next(differing, min(len(one), len(other)))


def _compatible_forms(tables: Tables, items: Pair) -> list[Pair]:
    """The singular of one item competes with the singular of the other, not with its plural."""
    pairs = list(product(*(tables.items[each].reductions for each in items)))
    if len(pairs) == 1:
        return pairs
    rules = tables.reductions
    return [(a, b) for a, b in pairs if unifiable(rules[a].exports, rules[b].exports)] or pairs


def _parting(one: Sequence[int], other: Sequence[int]) -> Parting:
    shared = shared_length(one, other)
    if shared < min(len(one), len(other)):
        return _ordered(one[shared], other[shared])
    last = one[shared - 1] if shared else NO_RULE
    return last, last


def _rivals(tables: Tables) -> set[Pair]:
    """Pairs of items of one goal that are reduced together, or whose arguments are."""
    items = tables.items
    goal_of = [item.goal for item in items]
    rivals: set[Pair] = set()
    reduced_together: set[frozenset[int]] = set()
    wishes: set[frozenset[tuple[int, int]]] = set()
    wanting: dict[Pair, set[Pair]] = {}
    for state in tables.states:
        if len(state.items) < 2:
            continue
        checkpoint()
        siblings = (
            list(_siblings(state.items, goal_of)) if len(state.goals) < len(state.items) else []
        )
        if state.is_reductive:
            rivals.update(siblings)
            reduced_together.add(state.goals)
            continue
        wanted = {
            each: g for each in state.items if (g := items[each].goal_at(state.dot)) is not None
        }
        wishes.add(frozenset([(goal_of[each], goal) for each, goal in wanted.items()]))
        for one, other in siblings:
            if one in wanted and other in wanted:
                wanting.setdefault(_ordered(wanted[one], wanted[other]), set()).add((one, other))
        # Whichever siblings were left unpaired, each clash of goals keeps a pair that causes it.
        if len(wanted) > _MAX_PAIRED:
            firsts = {(goal_of[each], goal): each for each, goal in reversed(wanted.items())}
            for one, other in combinations(sorted(firsts.values()), 2):
                if goal_of[one] == goal_of[other]:
                    wanting.setdefault(_ordered(wanted[one], wanted[other]), set()).add(
                        (one, other)
                    )
    for goals in _clashing(reduced_together, wishes):
        rivals.update(wanting.get(goals, ()))
    return rivals


def _clashing(
    reduced_together: set[frozenset[int]], wishes: set[frozenset[tuple[int, int]]]
) -> set[Pair]:
    """Pairs of goals that meet in a reductive state, at their own term or below it."""
    above: dict[Pair, set[Pair]] = {}
    for wish in wishes:
        for (goal, wanted), (rival, rival_wanted) in combinations(sorted(wish), 2):
            if goal != rival and wanted != rival_wanted:
                above.setdefault(_ordered(wanted, rival_wanted), set()).add((goal, rival))
    clashing = {pair for goals in reduced_together for pair in combinations(sorted(goals), 2)}
    todo = list(clashing)
    for pair in todo:
        new = above.get(pair, set()) - clashing
        clashing |= new
        todo += new
    return clashing


def _siblings(items: Sequence[int], goal_of: Sequence[int]) -> Iterator[Pair]:
    by_goal: dict[int, list[int]] = {}
    for item in items:
        by_goal.setdefault(goal_of[item], []).append(item)
    for group in by_goal.values():
        yield from pairwise(group) if len(group) > _MAX_PAIRED else combinations(group, 2)


def _ordered(one: int, other: int) -> Pair:
    return (one, other) if one <= other else (other, one)
