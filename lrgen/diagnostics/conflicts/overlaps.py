"""What goals have in common, going by symbols alone: as much as any lookahead could know."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product, zip_longest
from math import inf
from typing import TypeAlias

from lrgen.compiler.inversion.model import ANY_TERM
from lrgen.compiler.tables.items import ItemIndex, Subgoals
from lrgen.support.cancellation import checkpoint
from lrgen.terms import Term, Var, functor

_NUMBER_SIZE = 2.5
"""A number counts for more than a name under a functor: "where is 2" makes a poor example."""

Goals: TypeAlias = frozenset[int]
"""Goals that must all say the same term."""


def goals_by_argument(demands: Iterable[Subgoals]) -> tuple[Goals, ...]:
    columns = zip_longest(*demands)
    return tuple([frozenset([goal for goal in each if goal is not None]) for each in columns])


class Overlaps:
    def __init__(self, index: ItemIndex) -> None:
        self._index = index
        self._ways: dict[Goals, dict[tuple[Goals, ...], float]] = {frozenset(): {(): 1}}
        """The goals for the arguments, each with the size of the functor above them."""
        self._sizes: dict[Goals, float] = {}
        self._agreeing: dict[tuple[Goals, int], bool] = {}

    def arguments(self, items: Iterable[int]) -> tuple[Goals, ...]:
        return goals_by_argument([self._index.items[each].arguments for each in items])

    def symbols(self, goals: Iterable[int]) -> Iterator[int]:
        """Those that all the goals accept."""
        accepted = (1 << len(self._index.alphabet.symbols)) - 1
        for goal in goals:
            accepted &= self._index.accepted(goal)
        while accepted:
            lowest = accepted & -accepted
            yield lowest.bit_length() - 1
            accepted ^= lowest

    def size_of(self, items: Sequence[int]) -> float:
        """The symbols in the smallest term that fits all the items. Infinite if none does."""
        functor = max(map(self._functor_size, items))
        return functor + sum(map(self.size, self.arguments(items)))

    def size(self, goals: Goals) -> float:
        if goals not in self._sizes:
            self._sizes |= self._measured(goals)
        return self._sizes[goals]

    def look_alike(self, arguments: Sequence[Goals], depth: int) -> bool:
        """Whether some terms fit all their goals as far as `depth` symbols down."""
        return depth == 0 or all(self._agree(goals, depth) for goals in arguments)

    def disguise(self, goals: Goals, depth: int) -> Term:
        """A small pattern that fits goals which look alike to that depth."""
        if depth == 0 or len(goals) < 2:
            return Var()
        fitting = (
            (symbol, way)
            for symbol in self.symbols(goals)
            for pair in product(*(sorted(self._index.subgoals(g, symbol), key=str) for g in goals))
            if self.look_alike(way := goals_by_argument(pair), depth - 1)
        )
        symbol, way = min(fitting, key=lambda each: sum(map(len, each[1])))
        name = functor(self._index.alphabet.general_term(symbol))[0]
        return (name, *(self.disguise(each, depth - 1) for each in way)) if way else name

    def _agree(self, goals: Goals, depth: int) -> bool:
        if (goals, depth) not in self._agreeing:
            self._agreeing[goals, depth] = len(goals) < 2 or any(
                self.look_alike(way, depth - 1) for way in self._ways_of(goals)
            )
        return self._agreeing[goals, depth]

    def _functor_size(self, item: int) -> float:
        goal, label, _, _ = self._index.items[item]
        if label != ANY_TERM:
            return 1
        taken = (each for each in self.symbols([goal]) if item in self._index.matching(goal, each))
        return min(map(self._symbol_size, taken), default=inf)

    def _symbol_size(self, symbol: int) -> float:
        is_number = self._index.alphabet.symbols[symbol].sort in ("integer", "float")
        return _NUMBER_SIZE if is_number else 1

    def _ways_of(self, goals: Goals) -> dict[tuple[Goals, ...], float]:
        if goals not in self._ways:
            checkpoint()
            subgoals = self._index.subgoals
            one, other = min(goals), max(goals)
            symbols = sorted(self.symbols(goals), key=self._symbol_size, reverse=True)
            choices = {(subgoals(one, each), subgoals(other, each)): each for each in symbols}
            ways: dict[tuple[Goals, ...], float] = {}
            for (ours, others), symbol in choices.items():
                for pair in product(ours, others) if one != other else zip(ours):
                    way = goals_by_argument(pair)
                    ways[way] = min(self._symbol_size(symbol), ways.get(way, inf))
            self._ways[goals] = ways
        return self._ways[goals]

    def _measured(self, root: Goals) -> dict[Goals, float]:
        """The sizes of all that the goals lead to and that is not measured yet."""
        sizes = {root: inf}
        todo = [root]
        for goals in todo:
            for below in {each for way in self._ways_of(goals) for each in way}:
                if below not in sizes and below not in self._sizes:
                    sizes[below] = inf
                    todo.append(below)
        known = self._sizes | sizes
        is_settled = False
        while not is_settled:
            is_settled = True
            for goals in reversed(todo):
                ways = self._ways[goals].items()
                size = min([sum([known[e] for e in way], own) for way, own in ways], default=inf)
                if size < known[goals]:
                    known[goals], is_settled = size, False
        return {goals: known[goals] for goals in todo}
