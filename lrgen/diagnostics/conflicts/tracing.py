"""Traces the conflicts of the tables back to the source rules at which their alternatives part.

Items of different goals share a state only because two items of one goal, further up, wanted those
goals of the same argument. So every conflict comes from a pair of items with the same goal.
"""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import chain, combinations, pairwise, product
from operator import ne
from typing import NamedTuple, TypeAlias

from lrgen.compiler.inversion.model import InvertedRule
from lrgen.compiler.tables.items import Items
from lrgen.compiler.tables.model import Action, Inspect, Reduction, Tables
from lrgen.support.cancellation import checkpoint
from lrgen.terms import unifiable

NO_RULE = -1
_MAX_PAIRED = 24
"""Among more rivals than this, such as a long list of synonyms, only neighbours are paired."""

Pair: TypeAlias = tuple[int, int]
ConflictingRules: TypeAlias = Pair
"""Two rules of the normal form, in order. One rule twice if a goal in braces makes the choice."""


_Meeting: TypeAlias = tuple[int, int, int]
"""A state, and two of its items."""


class ConflictingItems(NamedTuple):
    """Two inverted rules of one goal that the tables try side by side."""

    rules: Pair
    items: Pair

    def flipped(self) -> "ConflictingItems":
        return ConflictingItems((self.rules[1], self.rules[0]), (self.items[1], self.items[0]))


def count_conflicts(tables: Tables) -> int:
    """How many source rules part from an earlier one in a conflict: n rivals count as n - 1."""
    return len({later for _, later in conflicts_by_rules(tables, tables.reductions)})


def conflicts_by_rules(
    tables: Tables, rules: Sequence[InvertedRule | Reduction]
) -> dict[ConflictingRules, list[ConflictingItems]]:
    """The conflicts that lead to a reductive state with several items, by where they part.

    Either kind of `rules` has the chains. Inverted rules spare making the reductions.
    """
    found: dict[ConflictingRules, list[ConflictingItems]] = {}
    for items in sorted(_rivals(tables)) if tables.has_conflicts else ():
        checkpoint()
        for one, other in _compatible_forms(tables, items):
            chains = rules[one].sources, rules[other].sources
            found.setdefault(_rule_pair(*chains), []).append(ConflictingItems((one, other), items))
    return dict(sorted(found.items()))


def shared_length(one: Sequence[object], other: Sequence[object]) -> int:
    """How much two chains, or two texts, have in common before they part."""
    differing = (place for place, pair in enumerate(zip(one, other, strict=False)) if ne(*pair))
    return next(differing, min(len(one), len(other)))


def _compatible_forms(tables: Tables, items: Pair) -> list[Pair]:
    """The singular of one item competes with the singular of the other, not with its plural."""
    pairs = list(product(tables.items[items[0]].reductions, tables.items[items[1]].reductions))
    if len(pairs) == 1:
        return pairs
    rules = tables.reductions
    return [(a, b) for a, b in pairs if unifiable(rules[a].exports, rules[b].exports)] or pairs


def _rule_pair(one: Sequence[int], other: Sequence[int]) -> ConflictingRules:
    shared = shared_length(one, other)
    if shared < min(len(one), len(other)):
        return _ordered(one[shared], other[shared])
    last = one[shared - 1] if shared else NO_RULE
    return last, last


def _rivals(tables: Tables) -> set[Pair]:
    """Pairs of items of one goal that are reduced together, or whose arguments are."""
    crowded = [
        (number, state)
        for number, state in enumerate(tables.states)
        if len(state.goals) < len(state.items) and (state.is_reductive or state.dot == 0)
    ]
    # Most sets of items stand in two states, and most groups of siblings in many sets.
    siblings = cache(partial(_siblings, [item.goal for item in tables.items]))
    pairs_in = cache(partial(_pairs, tables))
    reduced = (siblings(state.items) for _, state in crowded if state.is_reductive)
    settled = set(chain.from_iterable(reduced))
    rivals = set(chain.from_iterable(map(pairs_in, settled)))
    meetings = _Meetings(tables)
    for number, state in crowded:
        for group in siblings(state.items):
            if group not in settled:
                for pair in pairs_in(group):
                    if pair not in rivals and meetings.ends_in_conflict((number, *pair)):
                        rivals.add(pair)
                if rivals.issuperset(pairs_in(group)):
                    settled.add(group)
    return rivals


def _siblings(goals: Sequence[int], items: Items) -> list[Items]:
    """The groups of several items with the same goal."""
    by_goal: dict[int, list[int]] = {}
    for item in items:
        by_goal.setdefault(goals[item], []).append(item)
    return [tuple(group) for group in by_goal.values() if len(group) > 1]


def _pairs(tables: Tables, siblings: Items) -> list[Pair]:
    checkpoint()
    if len(siblings) <= _MAX_PAIRED:
        return list(combinations(siblings, 2))
    # Items with the same arguments go through the same states, so one can stand for them all.
    alike: dict[object, list[int]] = {}
    for item in siblings:
        alike.setdefault(tables.items[item].arguments, []).append(item)
    firsts = combinations([same[0] for same in alike.values()], 2)
    return [*firsts, *(pair for same in alike.values() for pair in pairwise(same))]


class _Meetings:
    """Follows two items through the goto entries, and their goals through the descend entries."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._harmless: set[_Meeting] = set()
        self._targets: dict[int, dict[int, dict[int, list[int]]]] = {}

    def ends_in_conflict(self, start: _Meeting) -> bool:
        seen = {start}
        todo = [start]
        for meeting in todo:
            checkpoint()
            for following in self._following(*meeting):
                if self._tables.states[following[0]].is_reductive:
                    return True
                if following not in seen and following not in self._harmless:
                    seen.add(following)
                    todo.append(following)
        self._harmless |= seen
        return False

    def _following(self, number: int, one: int, other: int) -> Iterator[_Meeting]:
        state = self._tables.states[number]
        mine, theirs = (self._tables.items[item].goal_at(state.dot) for item in (one, other))
        wanted = {goal for goal in (mine, theirs) if goal is not None}
        yield from ((to, one, other) for offer, to in state.goto.items() if wanted <= offer)
        if mine is not None and theirs is not None and mine != theirs:
            assert state.descend is not None
            targets = self._targets_of(state.descend)
            own, rivals = targets.get(mine, {}), targets.get(theirs, {})
            for target in own.keys() & rivals.keys():
                yield from ((target, *pair) for pair in product(own[target], rivals[target]))

    def _targets_of(self, choice: int) -> dict[int, dict[int, list[int]]]:
        """By goal, the states that a descend choice leads to, with their items for that goal."""
        if choice not in self._targets:
            tables = self._tables
            actions: list[Action | None] = [Inspect(choice)]
            seen = set(actions)
            by_goal = self._targets[choice] = {}
            for action in actions:
                if isinstance(action, Inspect):
                    entry = tables.choices[action.choice]
                    new = {*entry.cases.values(), entry.otherwise} - seen
                    seen |= new
                    actions += new
                elif action:
                    for item in tables.states[action.state].items:
                        states = by_goal.setdefault(tables.items[item].goal, {})
                        states.setdefault(action.state, []).append(item)
        return self._targets[choice]


def _ordered(one: int, other: int) -> Pair:
    return (one, other) if one <= other else (other, one)
