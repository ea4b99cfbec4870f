"""What is known of goals by symbols alone, which is as much as any lookahead could know.

That is: the terms that goals have in common, the smallest context around a goal, and the symbol
that rules an item out.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache, reduce
from heapq import heappop, heappush
from itertools import product, zip_longest
from math import inf
from operator import or_
from typing import NamedTuple, TypeAlias

from lrgen.compiler.inversion.model import ANY_TERM, InvertedGrammar
from lrgen.compiler.tables.alphabet import OTHER
from lrgen.compiler.tables.items import ItemIndex, Items, Subgoals
from lrgen.compiler.tables.model import Tables
from lrgen.support.cancellation import checkpoint
from lrgen.terms import NUMBERED_VARIABLE, Term, Var, arguments, functor

ANY_SYMBOL = -1
_NUMBERS = ("integer", "float", "rational")
_NUMBER_SIZE = 2.5
"""A number counts for more than a name under a functor: "where is 2" makes a poor example."""

Goals: TypeAlias = frozenset[int]
"""Goals that must all say the same term."""
_Way: TypeAlias = tuple[Goals, ...]
"""The goals for each argument of such a term."""


@lru_cache(4096)
def goals_by_argument(demands: tuple[Subgoals, ...]) -> tuple[Goals, ...]:
    columns = zip_longest(*demands)
    return tuple([frozenset([goal for goal in column if goal is not None]) for column in columns])


class Overlaps:
    def __init__(self, index: ItemIndex) -> None:
        self._index = index
        self._ways: dict[Goals, dict[_Way, int]] = {frozenset(): {(): OTHER}}
        """Each with the smallest symbol that can stand above it."""
        self._sizes: dict[Goals, float] = {}
        self._argument_sizes: dict[tuple[Subgoals, ...], float] = {}
        self._functor_sizes: dict[int, float] = {}
        self._symbol_sizes = [
            _NUMBER_SIZE if symbol.sort in _NUMBERS else 1 for symbol in index.alphabet.symbols
        ]
        self._disguises: dict[tuple[Goals, int], _Way] = {}
        self._agreeing: dict[tuple[Goals, int], bool] = {}

    def arguments(self, items: Iterable[int]) -> tuple[Goals, ...]:
        return goals_by_argument(tuple([self._index.items[item].arguments for item in items]))

    def symbols(self, goals: Iterable[int], among: int = ANY_SYMBOL) -> Iterator[int]:
        """Those of a bit set that all the goals accept."""
        accepted = among & (1 << len(self._index.alphabet.symbols)) - 1
        for goal in goals:
            accepted &= self._index.accepted(goal)
        while accepted:
            lowest = accepted & -accepted
            yield lowest.bit_length() - 1
            accepted ^= lowest

    def first_symbols(self, item: int, term: Term, variable: Term) -> int:
        """As a bit set, the symbols that the item could take for the first leaf of its term.

        If the variable is not that leaf, work may be spent before it, so any symbol will do.
        """
        index, ways = self._index, {self._index.items[item].arguments}
        while arguments(term) and all(ways):
            term, goals = arguments(term)[0], {way[0] for way in ways}
            if term is variable:
                return reduce(or_, map(index.accepted, goals), 0)
            if type(functor(term)[0]) is Var:
                break
            symbol = index.alphabet.row(term)[0]
            ways = {way for goal in goals for way in index.subgoals(goal)[symbol]}
        return ANY_SYMBOL

    def size_of(self, items: Items) -> float:
        """The symbols in the smallest term that fits all the items. Infinite if none does."""
        known = self._index.items
        demands = tuple([known[item].arguments for item in items])
        if (size := self._argument_sizes.get(demands)) is None:
            size = self._argument_sizes[demands] = sum(map(self.size, goals_by_argument(demands)))
        return size + (1 if all(demands) else max(map(self._functor_size, items)))

    def size(self, goals: Goals) -> float:
        if goals not in self._sizes:
            self._measure(goals)
        return self._sizes[goals]

    def look_alike(self, arguments: Sequence[Goals], depth: int) -> bool:
        """Whether some terms fit all their goals as far as `depth` symbols down."""
        return depth == 0 or all(self._agree(goals, depth) for goals in arguments)

    def disguise(self, goals: Goals, depth: int) -> Term:
        """A small pattern that fits goals which look alike to that depth."""
        if depth == 0 or len(goals) < 2:
            return Var()
        if (goals, depth) not in self._disguises:
            ways = self._ways_of(goals)
            by_size = sorted(
                ways, key=lambda way: (sum(map(len, way)), ways[way], [*map(sorted, way)])
            )
            self._disguises[goals, depth] = next(
                w for w in by_size if self.look_alike(w, depth - 1)
            )
        way = self._disguises[goals, depth]
        name = functor(self._index.alphabet.general_term(self._ways[goals][way]))[0]
        return (name, *(self.disguise(below, depth - 1) for below in way)) if way else name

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
        if item not in self._functor_sizes:
            matching = self._index.matching
            taken = (symbol for symbol in self.symbols([goal]) if item in matching(goal, symbol))
            self._functor_sizes[item] = min(map(self._symbol_sizes.__getitem__, taken), default=inf)
        return self._functor_sizes[item]

    def _ways_of(self, goals: Goals) -> dict[_Way, int]:
        if goals not in self._ways:
            checkpoint()
            one, other = min(goals), max(goals)
            mine, theirs = self._index.subgoals(one), self._index.subgoals(other)
            choices: dict[tuple[frozenset[Subgoals], frozenset[Subgoals]], int] = {}
            for symbol in sorted(self.symbols(goals), key=self._symbol_sizes.__getitem__):
                choices.setdefault((mine[symbol], theirs[symbol]), symbol)
            ways: dict[_Way, int] = {}
            for (ours, others), symbol in choices.items():
                for pair in product(ours, others) if one != other else zip(ours):
                    ways.setdefault(goals_by_argument(pair), symbol)
            self._ways[goals] = ways
        return self._ways[goals]

    def _measure(self, root: Goals) -> None:
        """Finds the sizes of all that the goals lead to and that is not measured yet."""
        sizes = {root: inf}
        todo = [root]
        for goals in todo:
            for below in {below for way in self._ways_of(goals) for below in way}:
                if below not in sizes and below not in self._sizes:
                    sizes[below] = inf
                    todo.append(below)
        known = self._sizes
        known |= sizes
        is_settled = False
        while not is_settled:
            is_settled = True
            for goals in reversed(todo):
                best = known[goals]
                for way, symbol in self._ways[goals].items():
                    size = self._symbol_sizes[symbol]
                    for below in way:
                        size += known[below]
                    if size < best:
                        best = known[goals] = size
                        is_settled = False


class GoalUse(NamedTuple):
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
        self._uses: dict[int, list[GoalUse]] = {}
        below: dict[int, dict[int, float]] = {}
        smallest = cache(lambda goal: overlaps.size(frozenset([goal])))
        for number, item in enumerate(tables.items):
            if not item.arguments and not inverted.reentries:
                continue
            size = overlaps.size_of((number,))
            uses = [
                (goal, GoalUse(size - smallest(goal), number, place))
                for place, goal in enumerate(item.arguments)
                if goal is not None and size < inf
            ]
            uses += [
                (goal, GoalUse(size, number, place, rule))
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
        self._sorted: dict[int, list[tuple[float, GoalUse]]] = {}

    def size(self, goal: int) -> float:
        """The fewest symbols that a whole logical form has around a term of the goal."""
        return self._sizes.get(goal, inf)

    def uses(self, goal: int) -> list[tuple[float, GoalUse]]:
        """Each with the size of the smallest context through it."""
        if goal not in self._sorted:
            uses = self._uses.get(goal, ())
            sized = [(use.size + self.size(self._items[use.item].goal), use) for use in uses]
            self._sorted[goal] = sorted(sized, key=lambda pair: pair[0])
        return self._sorted[goal]


_REFUTATION_DEPTH = 100


class Refutation(NamedTuple):
    depth: int
    goal: int
    term: Term
    """No rule of the goal takes this term's functor."""


def refute(index: ItemIndex, item: int, term: Term) -> Refutation | None:
    """None if the symbols fit, so that only features, tests or bound variables can be at fault."""
    return _Refuter(index).of_way(index.items[item].arguments, term, 0)


class _Refuter:
    def __init__(self, index: ItemIndex) -> None:
        self._index = index
        self._known: dict[tuple[int, int, int], Refutation | None] = {}

    def of_way(self, way: Subgoals, term: Term, depth: int) -> Refutation | None:
        parts = zip(way, arguments(term), strict=False)
        found = [self._of_goal(goal, part, depth + 1) for goal, part in parts if goal is not None]
        return min(filter(None, found), key=lambda failure: failure.depth, default=None)

    def _of_goal(self, goal: int, term: Term, depth: int) -> Refutation | None:
        if functor(term) == (NUMBERED_VARIABLE, 1) or depth > _REFUTATION_DEPTH:
            return None
        index, key = self._index, (goal, id(term), depth)
        if key not in self._known:
            items = index.matching(goal, index.alphabet.row(term)[0])
            found = [self.of_way(index.items[item].arguments, term, depth) for item in items]
            # Of the ways that fail, the one that gets furthest explains most.
            here = Refutation(depth, goal, term)
            furthest = max(filter(None, found), key=lambda failure: failure.depth, default=here)
            self._known[key] = furthest if all(found) else None
        return self._known[key]
