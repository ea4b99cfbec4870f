"""What an entry knows once it has inspected some symbols of a logical form.

Items that want the same goals of their arguments can never be told apart, so lookahead deals in
those goals: the *demands*. Many sets of items make the same demands, and so share the work.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from lrgen.compiler.tables.items import ItemIndex, Items, Subgoals
from lrgen.terms import TermPath

Demands: TypeAlias = frozenset[Subgoals]


class View(NamedTuple):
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
        """Those at which the demands differ. Looking elsewhere cannot help."""
        places = range(len(self.holes))
        return (hole for hole in places if len({way[hole] for _, way in self.ways}) > 1)


def demands_of(items: Items, index: ItemIndex) -> dict[int, Subgoals]:
    """By item. One that takes any term demands nothing of each argument."""
    anything = (None,) * max((len(index.items[each].arguments) for each in items), default=0)
    return {each: index.items[each].arguments or anything for each in items}


def first_view(demands: Demands) -> View:
    """Only the functor has been seen."""
    holes = tuple((place + 1,) for place in range(max(map(len, demands))))
    return View(holes, frozenset([(each, each) for each in demands]))


def after_seeing(view: View, hole: int, symbol: int, index: ItemIndex) -> View:
    path = view.holes[hole]
    arity = index.alphabet.symbols[symbol].arity or 0
    below = ((*path, place) for place in range(1, arity + 1))
    ways = [
        (demand, way[:hole] + way[hole + 1 :] + subgoals)
        for demand, way in view.ways
        for subgoals in index.subgoals(way[hole], symbol)
    ]
    return View((*view.holes[:hole], *view.holes[hole + 1 :], *below), frozenset(ways))


def partition(view: View, hole: int, index: ItemIndex) -> list[tuple[int, Demands]]:
    """Groups the symbols, as bit sets, by the demands that survive seeing one at the hole."""
    accepted: dict[Subgoals, int] = {}
    for demand, way in view.ways:
        accepted[demand] = accepted.get(demand, 0) | index.accepted(way[hole])
    groups: list[tuple[int, Demands]] = [((1 << len(index.alphabet.symbols)) - 1, frozenset())]
    for demand, its_symbols in accepted.items():
        groups = [
            (part, left)
            for symbols, demands in groups
            for part, left in (
                (symbols & its_symbols, demands | {demand}),
                (symbols & ~its_symbols, demands),
            )
            if part
        ]
    return groups
