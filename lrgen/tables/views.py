"""What an entry knows once it has inspected some symbols of a logical form."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lrgen.tables.items import ItemIndex, Items, Subgoals
from lrgen.terms import TermPath


class View(NamedTuple):
    """The items still possible, each with the ways in which it could fill the unseen places."""

    holes: tuple[TermPath, ...]
    ways: tuple[tuple[int, frozenset[Subgoals]], ...]

    @property
    def items(self) -> Items:
        return tuple([item for item, _ in self.ways])

    def goals_at(self, hole: int) -> list[int | None]:
        goals = {way[hole] for _, ways in self.ways for way in ways}
        return sorted(goals, key=lambda goal: -1 if goal is None else goal)

    def telling_holes(self) -> Iterator[int]:
        """Those at which the items want different things. Looking elsewhere cannot help."""
        return (hole for hole in range(len(self.holes)) if len(self.goals_at(hole)) > 1)


def first_view(items: Items, index: ItemIndex) -> View:
    """Only the functor has been seen."""
    dots = range(max(len(index.items[each].arguments) for each in items))
    return View(
        tuple((dot + 1,) for dot in dots),
        tuple((each, frozenset([tuple(map(index.items[each].goal_at, dots))])) for each in items),
    )


def after_seeing(view: View, hole: int, symbol: int, index: ItemIndex) -> View:
    path = view.holes[hole]
    arity = index.alphabet.symbols[symbol].arity or 0
    below = ((*path, place) for place in range(1, arity + 1))
    remaining = []
    for item, ways in view.ways:
        narrowed = frozenset(
            [
                way[:hole] + way[hole + 1 :] + subgoals
                for way in ways
                for subgoals in index.subgoals(way[hole], symbol)
            ]
        )
        if narrowed:
            remaining.append((item, narrowed))
    return View((*view.holes[:hole], *view.holes[hole + 1 :], *below), tuple(remaining))


def survivors(view: View, hole: int, symbols: Iterable[int], index: ItemIndex) -> dict[int, Items]:
    """For each symbol, the items of the view after seeing it, without building that view."""
    wanted = [(item, {way[hole] for way in ways}) for item, ways in view.ways]
    goals = view.goals_at(hole)
    by_goals: dict[tuple[int | None, ...], Items] = {}
    found = {}
    for symbol in symbols:
        possible = tuple([goal for goal in goals if index.subgoals(goal, symbol)])
        if possible not in by_goals:
            left = [item for item, wants in wanted if not wants.isdisjoint(possible)]
            by_goals[possible] = tuple(left)
        found[symbol] = by_goals[possible]
    return found
