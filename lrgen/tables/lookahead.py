"""Semantic lookahead (section 7): which symbols below the functor an entry inspects."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from lrgen import limits
from lrgen.cancellation import checkpoint
from lrgen.errors import LimitError
from lrgen.tables.alphabet import OTHER
from lrgen.tables.items import ItemIndex, Items
from lrgen.tables.views import View, after_seeing, first_view, survivors
from lrgen.terms import TermPath

_MAX_VIEWS_AN_ENTRY = 2000
"""Past this many, an entry keeps the best lookahead found so far and does not look deeper."""


@dataclass(eq=False)
class Split:
    """Inspects one symbol. Equal views share a split, so training one trains them all."""

    path: TermPath
    cases: dict[int, "Tree"]
    """By symbol, with `OTHER` for every symbol that is not listed."""


Tree: TypeAlias = Split | Items


class _Scored(NamedTuple):
    worst: int
    """The most items that still compete in one entry: the nondeterminism that is tolerated."""
    mean: float
    least: int
    tree: Tree


class Lookahead:
    """For a set of items with the same functor, the tree of entries that tells them apart."""

    def __init__(self, index: ItemIndex, budget: int, fixed_depth: int | None = None) -> None:
        self.index = index
        self.trees: dict[Items, Tree] = {}
        self._budget = budget
        self._fixed_depth = fixed_depth
        self._best: dict[tuple[View, int], _Scored] = {}
        self._views = 0

    def items_for(self, goals: frozenset[int], symbol: int) -> Items:
        return tuple(sorted(each for goal in goals for each in self.index.matching(goal, symbol)))

    def tree(self, items: Items) -> Tree:
        if items and items not in self.trees:
            if self._fixed_depth is not None:
                self.trees[items] = self._to_depth(first_view(items, self.index), self._fixed_depth)
            elif self.index.competing(items):
                self._views = 0
                self.trees[items] = self._least(first_view(items, self.index), self._budget).tree
        return self.trees.get(items, items)

    def split(self, view: View, hole: int, then: Callable[[View], Tree] | None = None) -> Split:
        """Inspects a hole, and goes on with `then` for each symbol that can stand there."""
        goals = view.goals_at(hole)
        symbols = [*self.index.expected_symbols(goals), OTHER]
        if then is None:
            return Split(view.holes[hole], {**survivors(view, hole, symbols, self.index)})
        by_effect: dict[object, Tree] = {}
        cases = {}
        for symbol in symbols:
            effect = tuple([self.index.subgoals(goal, symbol) for goal in goals])
            if effect not in by_effect:
                by_effect[effect] = then(after_seeing(view, hole, symbol, self.index))
            cases[symbol] = by_effect[effect]
        return Split(view.holes[hole], cases)

    def _least(self, view: View, budget: int) -> _Scored:
        """Iterative deepening (Fig. 9). Where no entry is deterministic, the nearest wins."""
        best = leaf = self._leaf(view.items)
        if budget == 0 or leaf.worst == 0:
            return leaf
        if (view, budget) not in self._best:
            checkpoint()
            self._views += 1
            holes = list(view.telling_holes())
            for allowed in range(budget):
                for hole in holes:
                    tried = self._try(view, hole, allowed)
                    if tried.least < leaf.worst and tried[:2] < best[:2]:
                        best = tried
                if best.worst == 0 or self._views > _MAX_VIEWS_AN_ENTRY:
                    break
            self._best[view, budget] = best
        return self._best[view, budget]

    def _try(self, view: View, hole: int, budget: int) -> _Scored:
        scores: dict[Tree, _Scored] = {}

        def deeper(narrowed: View) -> Tree:
            scored = self._least(narrowed, budget)
            scores[scored.tree] = scored
            return scored.tree

        split = self.split(view, hole, deeper if budget else None)
        found = [
            scores[tree] if isinstance(tree, Split) else self._leaf(tree)
            for tree in split.cases.values()
            if tree
        ]
        return _Scored(
            max(each.worst for each in found),
            round(sum(each.mean for each in found) / len(found), 6),
            min(each.least for each in found),
            split,
        )

    def _leaf(self, items: Items) -> _Scored:
        competing = len(self.index.competing(items))
        return _Scored(competing, competing, competing, items)

    def _to_depth(self, view: View, depth: int) -> Tree:
        """Inspects every argument that a rule constrains, down to `depth` (Fig. 8)."""
        checkpoint()
        self._views += 1
        if self._views > limits.STATES:
            raise LimitError(f"a fixed depth of {depth} passes the limit on the tables' size")
        for hole, path in enumerate(view.holes if view.ways else ()):
            if len(path) <= depth and view.goals_at(hole) != [None]:
                return self.split(view, hole, lambda narrowed: self._to_depth(narrowed, depth))
        return view.items
