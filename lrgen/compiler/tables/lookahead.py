"""Semantic lookahead (section 7): which symbols below the functor an entry inspects.

Items that want the same goals of their arguments can never be told apart, so lookahead deals in
those goals: the *demands*. Many sets of items make the same demands, and so share the work.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from lrgen.compiler.tables.alphabet import OTHER
from lrgen.compiler.tables.items import ItemIndex, Items, Subgoals
from lrgen.support import limits
from lrgen.support.cancellation import checkpoint
from lrgen.support.errors import LimitError
from lrgen.terms import TermPath

Demands: TypeAlias = frozenset[Subgoals]


class Inspected(NamedTuple):
    """What an entry knows once it has inspected some symbols of a logical form."""

    holes: tuple[TermPath, ...]
    """The places not yet seen."""
    ways: frozenset[tuple[Subgoals, Subgoals]]
    """Each demand that is still possible, with each way in which it could fill the holes."""

    @property
    def demands(self) -> Demands:
        return frozenset([demand for demand, _ in self.ways])

    def goals_at(self, hole: int) -> list[int | None]:
        goals = {way[hole] for _, way in self.ways}
        return sorted(goals, key=lambda goal: -1 if goal is None else goal)

    def telling_holes(self) -> Iterator[int]:
        """The holes at which the demands differ. Looking elsewhere cannot help."""
        places = range(len(self.holes))
        return (hole for hole in places if len({way[hole] for _, way in self.ways}) > 1)


def demands_of(items: Items, index: ItemIndex) -> dict[int, Subgoals]:
    """By item. One that takes any term demands nothing of each argument."""
    anything = (None,) * max((len(index.items[item].arguments) for item in items), default=0)
    return {item: index.items[item].arguments or anything for item in items}


def first_view(demands: Demands) -> Inspected:
    """Only the functor has been seen."""
    holes = tuple((place + 1,) for place in range(max(map(len, demands))))
    return Inspected(holes, frozenset([(demand, demand) for demand in demands]))


def after_seeing(view: Inspected, hole: int, symbol: int, index: ItemIndex) -> Inspected:
    path = view.holes[hole]
    arity = index.alphabet.symbols[symbol].arity or 0
    below = ((*path, place) for place in range(1, arity + 1))
    ways = [
        (demand, way[:hole] + way[hole + 1 :] + subgoals)
        for demand, way in view.ways
        for subgoals in index.subgoals(way[hole])[symbol]
    ]
    return Inspected((*view.holes[:hole], *view.holes[hole + 1 :], *below), frozenset(ways))


def partition(view: Inspected, hole: int, index: ItemIndex) -> list[tuple[int, Demands]]:
    """Groups the symbols, as bit sets, by the demands that survive seeing one at the hole."""
    accepted: dict[Subgoals, int] = {}
    for demand, way in view.ways:
        accepted[demand] = accepted.get(demand, 0) | index.accepted(way[hole])
    groups = [(1 << len(index.alphabet.symbols)) - 1]
    for symbols in dict.fromkeys(accepted.values()):
        groups = [part for group in groups for part in (group & symbols, group & ~symbols) if part]
    return [
        (group, frozenset([demand for demand, symbols in accepted.items() if symbols & group]))
        for group in groups
    ]


_MAX_VIEWS_AN_ENTRY = 2000
"""Past this many, an entry keeps the best lookahead found so far and does not look deeper."""
_MAX_VIEWS = 15_000
"""Past this many in all, further entries get no lookahead, which only costs speed."""
_FEW_ITEMS = 500
"""With more items than this, a second symbol is inspected only if that lowers the tolerance.
Helping just some logical forms multiplies the entries, and is better left to training."""


@dataclass(eq=False)
class Split:
    """Inspects one symbol. Equal views share a split, so training one trains them all."""

    path: TermPath
    cases: dict[int, "Tree"]
    """By symbol, with `OTHER` for every symbol that is not listed."""

    def case(self, symbol: int) -> int:
        return symbol if symbol in self.cases else OTHER


Tree: TypeAlias = Split | Demands


class _Best(NamedTuple):
    """How many demands still compete in the entries of the best way to go on from a view."""

    worst: int
    """The nondeterminism that must be tolerated (section 8)."""
    mean: float
    hole: int | None = None
    budget_below: int = 0


class Lookahead:
    """For the demands of items with the same functor, the entries that tell them apart."""

    def __init__(self, index: ItemIndex, budget: int, fixed_depth: int | None = None) -> None:
        self.index = index
        self.trees: dict[Demands, Tree] = {}
        self._budget = budget
        self._fixed_depth = fixed_depth
        self._is_thorough = len(index.items) <= _FEW_ITEMS
        self._best: dict[tuple[Inspected, int], _Best] = {}
        self._built: dict[tuple[Inspected, int], Tree] = {}
        self._listed: dict[tuple[int | None, ...], tuple[list[int], list[list[int]]]] = {}
        self._views = 0

    def copy(self) -> "Lookahead":
        """One that goes on from here alone. What an entry gets depends on those made before it."""
        twin = copy(self)
        twin.trees, twin._best, twin._built = dict(self.trees), dict(self._best), dict(self._built)
        return twin

    def items_for(self, goals: frozenset[int], symbol: int) -> Items:
        return tuple(sorted([item for goal in goals for item in self.index.matching(goal, symbol)]))

    def tree(self, demands: Demands) -> Tree:
        if demands and demands not in self.trees:
            if self._fixed_depth is not None:
                self.trees[demands] = self._to_depth(first_view(demands), self._fixed_depth)
            elif self._budget and len(self._best) < _MAX_VIEWS:
                self._views = 0
                self.trees[demands] = self._least(first_view(demands), self._budget)
        return self.trees.get(demands, demands)

    def split(self, view: Inspected, hole: int) -> Split:
        """Inspects one hole and no more."""
        symbols, alike = self._symbols(view, hole)
        groups = partition(view, hole, self.index)
        cases: dict[int, Tree] = dict.fromkeys(symbols, frozenset())
        for listed in alike:
            left = next(demands for group, demands in groups if group >> listed[0] & 1)
            cases |= dict.fromkeys(listed, left)
        return Split(view.holes[hole], cases)

    def _least(self, view: Inspected, budget: int) -> Tree:
        """The fewest symbols that help (Fig. 9)."""
        best = self._search(view, budget)
        if best.hole is None:
            return view.demands
        if (view, budget) not in self._built:
            split = self.split(view, best.hole)
            for symbols, narrowed in self._narrowed(view, best.hole) if best.budget_below else ():
                split.cases |= dict.fromkeys(symbols, self._least(narrowed, best.budget_below))
            self._built[view, budget] = split
        return self._built[view, budget]

    def _search(self, view: Inspected, budget: int) -> _Best:
        """Iterative deepening. Where one reduction is out of reach, the nearest to it wins."""
        if (view, budget) not in self._best:
            checkpoint()
            self._views += 1
            competing = len(self.index.competing(view.demands))
            best = _Best(competing, competing)
            holes = list(view.telling_holes()) if competing else ()
            for budget_below in range(budget):
                for hole in holes:
                    best = self._better(view, hole, budget_below, best)
                if best.worst == 0 or self._views > _MAX_VIEWS_AN_ENTRY:
                    break
            self._best[view, budget] = best
        return self._best[view, budget]

    def _better(self, view: Inspected, hole: int, budget_below: int, best: _Best) -> _Best:
        """Inspecting the hole, if that beats the best so far."""
        outcomes: list[tuple[int, int, float]] = []
        if budget_below == 0:
            for symbols, demands in partition(view, hole, self.index):
                competing = len(self.index.competing(demands))
                outcomes += [(symbols.bit_count(), competing, competing)] if demands else []
        else:
            for listed, narrowed in self._narrowed(view, hole):
                below = self._search(narrowed, budget_below)
                if below.worst >= best.worst + self._is_thorough:
                    return best
                outcomes += [(len(listed), below.worst, below.mean)] if narrowed.ways else []
        if not outcomes:
            return best
        worst = max(most for _, most, _ in outcomes)
        mean = sum(count * average for count, _, average in outcomes) / sum(
            n for n, _, _ in outcomes
        )
        tried = _Best(worst, round(mean, 6), hole, budget_below)
        return tried if tried[:2] < best[:2] else best

    def _symbols(self, view: Inspected, hole: int) -> tuple[list[int], list[list[int]]]:
        """The symbols that a split at the hole lists, and their groups that act alike."""
        goals = tuple(view.goals_at(hole))
        if goals not in self._listed:
            alike: dict[object, list[int]] = {}
            symbols = [*self.index.expected_symbols(goals), OTHER]
            effects = [*zip(*map(self.index.subgoals, goals), strict=True)]
            for symbol in symbols:
                alike.setdefault(effects[symbol] if goals else (), []).append(symbol)
            self._listed[goals] = symbols, list(alike.values())
        return self._listed[goals]

    def _narrowed(self, view: Inspected, hole: int) -> Iterator[tuple[list[int], Inspected]]:
        """The view after each symbol that can stand at a hole, once for symbols that act alike."""
        for symbols in self._symbols(view, hole)[1]:
            yield symbols, after_seeing(view, hole, symbols[0], self.index)

    def _to_depth(self, view: Inspected, depth: int) -> Tree:
        """Inspects every argument that a rule constrains, down to `depth` (Fig. 8)."""
        checkpoint()
        self._views += 1
        if self._views > limits.STATES:
            raise LimitError(f"a fixed depth of {depth} passes the limit on the tables' size")
        for hole, path in enumerate(view.holes if view.ways else ()):
            if len(path) <= depth and view.goals_at(hole) != [None]:
                split = Split(path, {})
                for symbols, narrowed in self._narrowed(view, hole):
                    split.cases |= dict.fromkeys(symbols, self._to_depth(narrowed, depth))
                return split
        return view.demands
