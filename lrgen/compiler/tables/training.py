"""Example-based optimisation (section 8): lookahead where real input shows that it is needed.

An entry that an example reaches is split until no item competes there that cannot say the example.
A split lists every symbol, not only the example's, so no sentence is lost and the gain generalises.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import inf

from lrgen.compiler.tables.alphabet import OTHER
from lrgen.compiler.tables.items import ItemIndex, Items, Subgoals
from lrgen.compiler.tables.lookahead import (
    Demands,
    Inspected,
    Lookahead,
    Split,
    Tree,
    after_seeing,
    demands_of,
    first_view,
)
from lrgen.support.cancellation import checkpoint
from lrgen.terms import Term, TermPath, arguments

_MAX_WAYS = 5000
"""An entry whose items could go on in more ways than this is left as it is."""


@dataclass(eq=False)
class _Subterm:
    """A subterm of an example."""

    symbol: int
    children: list["_Subterm"] = field(default_factory=list)
    refuting: dict[int | None, float] = field(default_factory=dict)
    """How many symbols it takes to show that a goal cannot say this. Infinite if it can."""

    def at(self, path: TermPath) -> "_Subterm":
        node = self
        for place in path:
            node = node.children[place - 1]
        return node


def train(
    lookahead: Lookahead, examples: Sequence[Term], progress: Callable[[int, int], None]
) -> None:
    """Refines the lookahead's trees. `progress` is told the examples done and their number."""
    trees = [_analysed(example, lookahead.index) for example in examples]
    # A refinement changes the goals passed down, so earlier examples may reach new entries.
    is_settled = False
    while not is_settled:
        trainer = _Trainer(lookahead)
        for done, example in enumerate(trees, 1):
            checkpoint()
            trainer.walk(example)
            progress(done, len(trees))
        is_settled = not trainer.has_refined


def _analysed(example: Term, index: ItemIndex) -> _Subterm:
    root = _Subterm(index.alphabet.row(example)[0])
    nodes = [(example, root)]
    for term, node in nodes:
        for part in arguments(term) if node.symbol != OTHER else ():
            node.children.append(_Subterm(index.alphabet.row(part)[0]))
            nodes.append((part, node.children[-1]))
    for _, node in reversed(nodes):
        node.refuting[None] = inf
        for goal in index.goals_accepting(node.symbol):
            ways = index.subgoals(goal)[node.symbol]
            node.refuting[goal] = 1 + max(_cheapest(way, node.children)[0] for way in ways)
    return root


def _cheapest(way: Sequence[int | None], nodes: Sequence[_Subterm]) -> tuple[float, int]:
    """The fewest symbols that rule out one way of dividing a goal, and under which node."""
    costs = (node.refuting.get(goal, 1) for goal, node in zip(way, nodes, strict=False))
    return min(((cost, place) for place, cost in enumerate(costs)), default=(inf, 0))


class _Trainer:
    def __init__(self, lookahead: Lookahead) -> None:
        self._lookahead = lookahead
        self._index = lookahead.index
        self.has_refined = False

    def walk(self, example: _Subterm) -> None:
        """Goes through the example as the generator would, refining each entry on the way."""
        known = self._index.items
        todo = [(example, self._descend(frozenset([0]), example))]
        for node, items in todo:
            for dot, child in enumerate(node.children):
                wanted = {item: known[item].goal_at(dot) for item in items}
                below = self._descend(frozenset(g for g in wanted.values() if g is not None), child)
                todo.append((child, below))
                offered = {None, *(known[item].goal for item in below)}
                items = tuple(item for item in items if wanted[item] in offered)

    def _descend(self, goals: frozenset[int], node: _Subterm) -> Items:
        wanted = demands_of(self._lookahead.items_for(goals, node.symbol), self._index)
        left = self._refined(frozenset(wanted.values()), node)
        return tuple(item for item, demand in wanted.items() if demand in left)

    def _refined(self, demands: Demands, node: _Subterm) -> Demands:
        """The demands left in the example's entry, once no spurious one competes there."""
        dead = {demand for demand in demands if _cheapest(demand, node.children)[0] < inf}
        tree: Tree = self._lookahead.tree(demands)
        trail: list[tuple[Split, int]] = []
        while isinstance(tree, Split):
            trail.append((tree, tree.case(node.at(tree.path).symbol)))
            tree = tree.cases[trail[-1][1]]
        if dead == demands or dead.isdisjoint(self._index.competing(tree)):
            return tree

        view = first_view(demands)
        for split, symbol in trail:
            view = after_seeing(view, view.holes.index(split.path), symbol, self._index)
        while (spurious := dead & self._index.competing(view.demands)) and len(
            view.ways
        ) < _MAX_WAYS:
            hole = _deciding_hole(view, spurious, node)
            split = self._lookahead.split(view, hole)
            if trail:
                trail[-1][0].cases[trail[-1][1]] = split
            else:
                self._lookahead.trees[demands] = split
            trail.append((split, split.case(node.at(split.path).symbol)))
            view = after_seeing(view, hole, trail[-1][1], self._index)
            self.has_refined = True
        return view.demands


def _deciding_hole(view: Inspected, spurious: set[Subgoals], node: _Subterm) -> int:
    """Where the spurious demands are ruled out soonest."""
    nodes = [node.at(path) for path in view.holes]
    votes = Counter(_cheapest(way, nodes) for demand, way in view.ways if demand in spurious)
    return min(votes, key=lambda vote: (vote[0], -votes[vote], vote[1]))[1]
