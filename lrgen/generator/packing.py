"""Packs a node's derivations: those that bind a goal's exports alike share one answer."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

from lrgen.engine.rules import Literal, variant_key_with
from lrgen.generator.forest import Answer, DeferredError, Edge, Fixed, Node, Said, Spelt, Template
from lrgen.generator.probes import Input, Probe, Trace, revealed
from lrgen.generator.runtime import Runtime
from lrgen.terms import Compound, Term, Var, replace_leaves, variant_key

Text: TypeAlias = Literal | Said


class UnspeltEdge(NamedTuple):
    reduction: int
    parts: tuple[tuple[int, int], ...]
    strings: Sequence[Sequence[Text]]
    residual_rules: tuple[int, ...]
    members: Sequence[tuple[int, Term]]


@dataclass
class _Group:
    answer: Answer
    key: Hashable
    probes: Sequence[Probe] = ()
    edges: list[UnspeltEdge] = field(default_factory=list)


@dataclass(frozen=True)
class Packed:
    key: Hashable
    """Equal for equal answers."""
    answers: Sequence[Answer]
    probes: Sequence[Probe]
    edges: tuple[tuple[Edge, ...], ...]


class Packer:
    def __init__(self, children: Sequence[Node], trace: Trace, runtime: Runtime) -> None:
        self._children = children
        self._trace = trace
        self._spelling = runtime.spelling
        self._keeps_terms = runtime.tables.judge is not None
        self._groups: list[_Group] = []
        self._alike: dict[Hashable, list[_Group]] = {}
        self._added: list[_Group] = []
        self._errors: dict[Hashable, Answer] = {}
        self._deferred: set[int] = set()

    @property
    def size(self) -> int:
        return len(self._added)

    def add(
        self, goal: int, exports: Compound, waiting: Sequence[Literal], edge: UnspeltEdge
    ) -> None:
        slots: dict[Var, Probe] = {}

        def abstract(leaf: Any) -> Term:
            if type(leaf) is Probe:
                slots[slot := Var()] = leaf
                return slot
            term: Term = leaf
            return term

        exports = replace_leaves(exports, abstract)
        waiting = [test.with_term(replace_leaves(test.term, abstract)) for test in waiting]
        key = goal, variant_key_with((tuple(slots), exports), waiting)
        probes = list(slots.values())
        alike = self._alike.setdefault(key, [])
        group = next((old for old in alike if all(map(Probe.equals, old.probes, probes))), None)
        if group is None:
            answer = Answer(goal, exports, tuple(waiting), tuple(slots), len(edge.strings))
            alike.append(group := _Group(answer, key, probes))
        if not group.edges:
            self._groups.append(group)
        group.edges.append(edge)
        self._added.append(group)

    def truncate(self, size: int) -> None:
        """Takes back the edges that were added since it had that size."""
        while len(self._added) > size:
            group = self._added.pop()
            group.edges.pop()
            if not group.edges:
                self._groups.pop()

    def add_error(self, goal: int, exports: Compound, error: DeferredError) -> None:
        """With what is known of the exports, so that a rule which they do not fit is spared it."""
        exports = replace_leaves(exports, lambda leaf: Var() if type(leaf) is Probe else leaf)
        self._errors.setdefault((goal, variant_key(exports)), Answer(goal, exports, error=error))

    def defer(self, goal: int) -> None:
        """The goal's other answers go too: they come back, in order, when it is resumed."""
        self._deferred.add(goal)

    def finish(self) -> Packed:
        groups = self._groups + [
            _Group(answer, (key, str(answer.error))) for key, answer in self._errors.items()
        ]
        groups = [group for group in groups if group.answer.goal not in self._deferred]
        groups += [_Group(Answer(goal, is_deferred=True), goal) for goal in sorted(self._deferred)]
        for group in groups:
            parts = (part for edge in group.edges for part in edge.parts)
            if len(group.edges) > 1 or any(
                self._children[child].signature.answers[answer].is_ambiguous
                for child, answer in parts
            ):
                group.answer = replace(group.answer, is_ambiguous=True)
        return Packed(
            tuple([(group.key, group.answer.is_ambiguous) for group in groups]),
            [group.answer for group in groups],
            [probe for group in groups for probe in group.probes],
            tuple(tuple(map(self._spelt, group.edges)) for group in groups),
        )

    def _spelt(self, edge: UnspeltEdge) -> Edge:
        strings = tuple([self._template(texts) for texts in edge.strings])
        members = tuple([(number, self._named(name)) for number, name in edge.members])
        return Edge(edge.reduction, edge.parts, strings, edge.residual_rules, members)

    def _named(self, name: Term) -> Term:
        if type(name) is not Probe:
            return name
        return Input(name.path) if self._trace.is_cacheable else name.value

    def _template(self, texts: Sequence[Text]) -> Template:
        template: list[str | Spelt | Said] = []
        for text in texts:
            if isinstance(text, Said):
                template.append(text)
            elif type(text.term) is Probe and self._trace.is_cacheable:
                template.append(Spelt(text.kind, text.term.path))
            else:
                term = revealed(text.term)
                piece = self._spelling.spell(text.kind, term)
                if self._keeps_terms:
                    piece = Fixed(piece)
                    piece.terminal = text.kind, term
                template.append(piece)
        return tuple(template)
