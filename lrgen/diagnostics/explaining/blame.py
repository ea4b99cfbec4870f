"""Follows a failure down to the subterm at fault.

A functor has many readings, and each may fail somewhere else. The one to believe is the one that
leaves the fewest symbols of the logical form unexplained.
"""

from collections.abc import Sequence

from lrgen.compiler.tables.model import Item
from lrgen.diagnostics.explaining.open_tables import OpenTables
from lrgen.diagnostics.explaining.sites import Suspect, is_variable
from lrgen.generator.forest import Node
from lrgen.support.cancellation import checkpoint
from lrgen.terms import Term, arguments, subterms


class Blame:
    """For the nodes of one walk."""

    def __init__(self, tables: OpenTables) -> None:
        self._tables = tables
        self._items = tables.runtime.tables.items
        self._sizes: dict[Node, list[int]] = {}
        """Those of each node's arguments."""
        self._costs: dict[Node, dict[int, int]] = {}
        """For each goal that has an item at the node, the fewest symbols left unexplained."""

    def deepest(self, suspect: Suspect) -> tuple[Suspect, list[Item]]:
        """The node at fault, with the items that fail there though their arguments are fine.

        There are no such items if none of its goals has a rule for the node's functor.
        """
        self._measure(suspect.node)
        while True:
            node = suspect.node
            items = [each for each in self._items_at(node) if each.goal in suspect.goals]
            costs = [self._cost(node, each) for each in items]
            least = min(costs, default=0)
            best = [item for item, cost in zip(items, costs, strict=True) if cost == least]
            failed = [(item, _failed_arguments(node, item)) for item in best]
            if not best or not all(places for _, places in failed):
                return suspect, [item for item, places in failed if not places]
            place = failed[0][1][0]
            alike = [item for item, places in failed if place in places]
            goals = dict.fromkeys(item.arguments[place] for item in alike)
            suspect = Suspect(
                suspect.site.below((place + 1,), tuple(item.reductions[0] for item in alike)),
                node.children[place],
                tuple(each for each in goals if each is not None),
            )

    def _items_at(self, node: Node) -> list[Item]:
        return [self._items[each] for each in self._tables.items_at(node)]

    def _measure(self, root: Node) -> None:
        order = [root]
        for node in order:
            if node not in self._costs:
                order += filter(_was_visited, _argument_nodes(node))
        for node in reversed(order):
            checkpoint()
            if node in self._costs:
                continue
            children = dict(enumerate(_argument_nodes(node)))
            self._sizes[node] = [
                self._size(children.get(place), part)
                for place, part in enumerate(arguments(node.term))
            ]
            costs = self._costs[node] = {}
            for item in self._items_at(node):
                cost = 0 if item.goal in node.signature.by_goal else self._cost(node, item)
                costs[item.goal] = min(cost, costs.get(item.goal, cost))

    def _size(self, node: Node | None, term: Term) -> int:
        if node in self._sizes and not is_variable(term):
            return 1 + sum(self._sizes[node])
        return sum(not is_variable(each) for each in subterms(term))

    def _cost(self, node: Node, item: Item) -> int:
        sizes = self._sizes[node]
        below = sum(
            self._costs[node.children[place]].get(goal, sizes[place])
            for place, goal in enumerate(item.arguments)
            if goal is not None
        )
        # An argument that no goal says is explained only if it is a variable, as it should be.
        unsaid = sum(
            sizes[place]
            for place, part in enumerate(arguments(node.term))
            if item.goal_at(place) is None and not is_variable(part)
        )
        return max(below, 1) + unsaid


def _argument_nodes(node: Node) -> Sequence[Node]:
    return node.children[: len(node.states) - 1]


def _was_visited(node: Node) -> bool:
    return bool(node.states)


def _failed_arguments(node: Node, item: Item) -> list[int]:
    return [
        place
        for place, goal in enumerate(item.arguments)
        if goal is not None and goal not in node.children[place].signature.by_goal
    ]
