"""What the generator made of a proposed logical form. Only what is seen here is reported."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import islice
from typing import NamedTuple, TypeAlias

from lrgen.diagnostics.conflicts.overlaps import Refutation
from lrgen.diagnostics.conflicts.tracing import ConflictingItems, ConflictingRules
from lrgen.diagnostics.places import RuleUse
from lrgen.generator.forest import Edge, Node
from lrgen.generator.generator import Forest
from lrgen.generator.sentences import Derivation, Reader
from lrgen.terms import Term


class ConflictKind(StrEnum):
    SPURIOUS = "spurious"
    PARAPHRASE = "paraphrase"
    DUPLICATE = "duplicate"


class Alternative(NamedTuple):
    chain: tuple[RuleUse, ...]
    """From the rule at which it parts from its rival, down to the functor."""
    outcome: str | Refutation
    """The sentence that it gives, or why it gives none."""
    below: tuple[RuleUse, ...] = ()
    """The rules that it uses for the arguments."""


@dataclass(frozen=True)
class Finding:
    kind: ConflictKind
    rule_pairs: tuple[ConflictingRules, ...]
    example: Term
    subterm: Term
    """The part of the example that the alternatives compete for."""
    above: tuple[RuleUse, ...]
    """The rules that they share, nearest first."""
    alternatives: tuple[Alternative, ...]
    state: int | None = None
    """Where a spurious alternative is reduced in vain."""
    elsewhere: tuple[ConflictingRules, ...] = ()
    """Other places from which the same two rules are reached side by side."""


_WORDINGS = 8


class UsedEdge(NamedTuple):
    """An edge that some sentence is made from."""

    node: Node
    answer: int
    edge: Edge
    above: "tuple[UsedEdge, int] | None"
    """The edge that leads here from the root, and which of its parts this is."""


Wordings: TypeAlias = dict[str, Derivation]
"""Whole sentences, each with its derivation from one choice down."""


class Evidence:
    def __init__(self, forest: Forest) -> None:
        self._tables = forest.runtime.tables
        self._spelling = forest.runtime.spelling
        self._used: dict[int, dict[int, UsedEdge]] = {}
        """By visit, then by reduction."""
        self.rules: set[int] = set()
        """Those of the normal form that any sentence is made from."""
        root = forest.root
        todo: list[tuple[Node, int, tuple[UsedEdge, int] | None]] = []
        if root.signature.is_sentence:
            todo.append((root, 0, None))
        seen = set()
        for node, answer, above in todo:
            for edge in node.action.edges[answer]:
                self.rules.update(
                    self._tables.reductions[edge.reduction].sources, edge.residual_rules
                )
                choice = UsedEdge(node, answer, edge, above)
                self._used.setdefault(node.visit, {}).setdefault(edge.reduction, choice)
                for place, (child, below) in enumerate(edge.parts):
                    if (part := (node.children[child], below)) not in seen:
                        seen.add(part)
                        todo.append((*part, (choice, place)))

    def both_used(
        self, conflicts: Sequence[ConflictingItems]
    ) -> Iterator[tuple[UsedEdge, UsedEdge]]:
        """The places at which each rule of a conflict leads to a sentence."""
        for used in self._used.values():
            for (one, other), _ in conflicts if len(used) > 1 else ():
                if one in used and other in used:
                    yield used[one], used[other]

    def one_discarded(
        self, conflicts: Sequence[ConflictingItems]
    ) -> Iterator[tuple[UsedEdge, ConflictingItems, int]]:
        """Where the first rule is used and work on the second is wasted, with the state of that."""
        for used in self._used.values():
            for conflict in conflicts:
                if choice := used.get(conflict.rules[0]):
                    state = self._discarding(choice.node, conflict.items[1])
                    if state is not None:
                        yield choice, conflict, state

    def wordings(self, choice: UsedEdge) -> Wordings:
        """The first few sentences that are made from an edge."""
        node = _with_only(choice, choice.node.children)
        trail = []
        while choice.above:
            choice, part = choice.above
            children = list(choice.node.children)
            children[choice.edge.parts[part][0]] = node
            node = _with_only(choice, children)
            trail.append(part)
        found: Wordings = {}
        for whole in islice(Reader(self._spelling).derivations(node, 0), _WORDINGS):
            below = whole
            for part in reversed(trail):
                below = below.parts[part]
            found.setdefault(whole.strings(self._spelling)[0], below)
        return found

    def _discarding(self, start: Node, item: int) -> int | None:
        """A state with several items that reduces the item, or one called for it, in vain."""
        states, items = self._tables.states, self._tables.items
        todo: list[tuple[Node, Collection[int]]] = [(start, [item])]
        for node, suspects in todo:
            used = self._used.get(node.visit, {})
            wasted = {
                suspect for suspect in suspects if used.keys().isdisjoint(items[suspect].reductions)
            }
            for number in node.states:
                state = states[number]
                wasted.intersection_update(state.items)
                if wasted and state.is_reductive and len(state.items) > 1:
                    return number
                if wasted and not state.is_reductive and (child := node.children[state.dot]).states:
                    wanted = {items[suspect].goal_at(state.dot) for suspect in wasted}
                    below = states[child.states[0]].items
                    todo.append(
                        (child, [called for called in below if items[called].goal in wanted])
                    )
        return None


def _with_only(choice: UsedEdge, children: Sequence[Node]) -> Node:
    edges = list(choice.node.action.edges)
    edges[choice.answer] = (choice.edge,)
    action = replace(choice.node.action, edges=tuple(edges))
    return replace(choice.node, action=action, children=children)
