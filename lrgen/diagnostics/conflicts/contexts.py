"""The ways up from a goal to the start goal, smallest first."""

from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

from lrgen.compiler.inversion.model import InvertedGrammar
from lrgen.compiler.tables.model import Tables
from lrgen.diagnostics.conflicts.overlaps import Overlaps


class Use(NamedTuple):
    """An item that calls on a goal."""

    size: float
    """The symbols that the item adds around the goal's term."""
    item: int
    place: int
    """An argument, or for a re-entry a place among the residual literals of `reentering`."""
    reentering: int | None = None
    """The inverted rule, if the goal is called at reduce time."""


class Contexts:
    def __init__(self, inverted: InvertedGrammar, tables: Tables, overlaps: Overlaps) -> None:
        self._items = tables.items
        self._uses: dict[int, list[Use]] = {}
        below: dict[int, dict[int, float]] = {}
        for number, item in enumerate(tables.items):
            size = overlaps.size_of([number])
            uses = [
                (goal, Use(size - overlaps.size(frozenset([goal])), number, place))
                for place, goal in enumerate(item.arguments)
                if goal is not None and size < inf
            ]
            uses += [
                (goal, Use(size, number, place, rule))
                for rule in (item.reductions if inverted.reentries else ())
                for place, literal in enumerate(inverted.rules[rule].residual)
                if literal.is_call
                for goal in inverted.reentries.get(literal.predicate, ())
            ]
            nearest = below.setdefault(item.goal, {})
            for goal, use in uses:
                self._uses.setdefault(goal, []).append(use)
                nearest[goal] = min(use.size, nearest.get(goal, inf))
        self._sizes: dict[int, float] = {}
        queue: list[tuple[float, int]] = [(0, 0)]
        while queue:
            size, goal = heappop(queue)
            if goal not in self._sizes:
                self._sizes[goal] = size
                for called, added in below.get(goal, {}).items():
                    heappush(queue, (size + added, called))
        self._sorted: dict[int, list[tuple[float, Use]]] = {}

    def size(self, goal: int) -> float:
        """The fewest symbols that a whole logical form has around a term of the goal."""
        return self._sizes.get(goal, inf)

    def uses(self, goal: int) -> list[tuple[float, Use]]:
        """Each with the size of the smallest context through it."""
        if goal not in self._sorted:
            uses = self._uses.get(goal, ())
            sized = [(use.size + self.size(self._items[use.item].goal), use) for use in uses]
            self._sorted[goal] = sorted(sized, key=lambda each: each[0])
        return self._sorted[goal]
