"""Packs a node's derivations: those that bind a goal's exports alike share one answer."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

from lrgen.engine.rules import Literal, variant_key_with
from lrgen.generator.forest import Answer, DeferredError, Edge, Node, Said, Spelt, Template
from lrgen.generator.probes import Probe, Trace, revealed
from lrgen.generator.spelling import Spelling
from lrgen.generator.tasks import Derived
from lrgen.terms import Compound, Term, Var, replace_leaves

Text: TypeAlias = Literal | Said


class Derivation(NamedTuple):
    """An edge whose terminals are not spelt yet."""

    reduction: int
    parts: Sequence[Derived]
    strings: Sequence[Sequence[Text]]
    residual_rules: tuple[int, ...]


@dataclass
class _Group:
    answer: Answer
    key: Hashable
    probes: Sequence[Probe] = ()
    derivations: list[Derivation] = field(default_factory=list)


@dataclass(frozen=True)
class Packed:
    key: Hashable
    """Equal for equal answers."""
    answers: Sequence[Answer]
    probes: Sequence[Probe]
    edges: tuple[tuple[Edge, ...], ...]
    children: Sequence[Node]
    trace: Trace


class Packer:
    def __init__(self, children: Sequence[Node], trace: Trace, spelling: Spelling) -> None:
        self._children = list(children)
        self._trace = trace
        self._spelling = spelling
        self._groups: list[_Group] = []
        self._alike: dict[Hashable, list[_Group]] = {}
        self._deferred: set[int] = set()

    def add(
        self, goal: int, exports: Compound, waiting: Sequence[Literal], derivation: Derivation
    ) -> None:
        slots: dict[Var, Probe] = {}

        def abstract(leaf: Any) -> Term:
            if type(leaf) is Probe:
                slots[slot := Var()] = leaf
                return slot
            term: Term = leaf
            return term

        exports = replace_leaves(exports, abstract)
        waiting = [each.with_term(replace_leaves(each.term, abstract)) for each in waiting]
        key = goal, variant_key_with((tuple(slots), exports), waiting)
        probes = list(slots.values())
        for group in self._alike.setdefault(key, []):
            if all(map(Probe.equals, group.probes, probes)):
                group.derivations.append(derivation)
                return
        answer = Answer(goal, exports, tuple(waiting), tuple(slots), len(derivation.strings))
        self._start(_Group(answer, key, probes, [derivation]))

    def add_error(self, goal: int, error: DeferredError) -> None:
        if not any(each.answer.error and each.answer.goal == goal for each in self._groups):
            self._start(_Group(Answer(goal, error=error), (goal, error.message)))

    def defer(self, goal: int) -> None:
        """The goal's other answers go too: they come back, in order, when it is resumed."""
        self._deferred.add(goal)

    def finish(self) -> Packed:
        groups = [each for each in self._groups if each.answer.goal not in self._deferred]
        groups += [_Group(Answer(goal, is_deferred=True), goal) for goal in sorted(self._deferred)]
        for group in groups:
            parts = (part for each in group.derivations for part in each.parts)
            if len(group.derivations) > 1 or any(
                node.signature.answers[answer].is_ambiguous for node, answer in parts
            ):
                group.answer = replace(group.answer, is_ambiguous=True)
        return Packed(
            tuple([(group.key, group.answer.is_ambiguous) for group in groups]),
            [group.answer for group in groups],
            [probe for group in groups for probe in group.probes],
            tuple(tuple(map(self._edge, group.derivations)) for group in groups),
            self._children,
            self._trace,
        )

    def _start(self, group: _Group) -> None:
        self._groups.append(group)
        self._alike.setdefault(group.key, []).append(group)

    def _edge(self, derivation: Derivation) -> Edge:
        parts = tuple([(self._place(node), answer) for node, answer in derivation.parts])
        strings = tuple([self._template(each) for each in derivation.strings])
        return Edge(derivation.reduction, parts, strings, derivation.residual_rules)

    def _place(self, node: Node) -> int:
        if node not in self._children:
            self._children.append(node)
        return self._children.index(node)

    def _template(self, texts: Sequence[Text]) -> Template:
        template: list[str | Spelt | Said] = []
        for text in texts:
            if isinstance(text, Said):
                template.append(text)
            elif type(text.term) is Probe and self._trace.is_cacheable:
                template.append(Spelt(text.kind, text.term.path))
            else:
                template.append(self._spelling.spell(text.kind, revealed(text.term)))
        return tuple(template)
