"""What a walk leaves at each node of the logical form: all its derivations, packed."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from lrgen.compiler.tables.model import Tables
from lrgen.engine.rules import Kind, Literal
from lrgen.generator.probes import Inputs, Probe, Question, Request, Trace
from lrgen.support.errors import LrgenError
from lrgen.terms import Compound, Term, TermPath, Var, rename

FIRST_ARGUMENT = 2
"""Where the arguments' results begin among a node's inputs."""


class DeferredError(NamedTuple):
    """An error, held back until it is clear that a sentence depends on it."""

    kind: type[LrgenError]
    message: str

    def exception(self) -> LrgenError:
        return self.kind(self.message)


@dataclass(frozen=True, eq=False)
class Answer:
    """One way in which a node's derivations bind a goal's exports."""

    goal: int
    exports: Compound = ()
    waiting: tuple[Literal, ...] = ()
    """Tests that still wait for an export to be bound."""
    slots: tuple[Var, ...] = ()
    """These variables stand for parts of the logical form, which the node's result holds."""
    strings: int = 0
    is_ambiguous: bool = False
    is_deferred: bool = False
    """The words depend on what the rule above will bind, so it must ask again."""
    error: DeferredError | None = None


class Signature:
    """A node's answers without its words or its parts. Equal signatures are one object."""

    def __init__(self, goals: frozenset[int], answers: Sequence[Answer]) -> None:
        self.goals = goals
        """Those of the state descended to, which decide the goto entry."""
        self.answers = answers
        self.by_goal: dict[int, list[int]] = {}
        self.first_slot: list[int] = []
        """For each answer, where its slots begin in a result."""
        self.size = 1
        self.is_sentence = bool(answers) and answers[0].error is None
        """At the root, whether there is a sentence. An error comes after it."""
        self.is_only_sentence = (
            self.is_sentence and len(answers) == 1 and not answers[0].is_ambiguous
        )
        self.has_deferred_answer = any(answer.is_deferred for answer in answers)
        for number, answer in enumerate(answers):
            self.by_goal.setdefault(answer.goal, []).append(number)
            self.first_slot.append(self.size)
            self.size += len(answer.slots)


class Spelt(NamedTuple):
    """A terminal that comes from the node's inputs."""

    kind: Kind
    path: TermPath


class Fixed(str):
    """A terminal that is spelt already. Only for a judge is it kept with its term."""

    terminal: tuple[Kind, Term]


class Said(NamedTuple):
    """A string of one of the edge's parts."""

    part: int
    string: int


Template: TypeAlias = tuple[str | Spelt | Said, ...]


class Edge(NamedTuple):
    """One reduction that gives an answer."""

    reduction: int
    parts: tuple[tuple[int, int], ...]
    """Each is a child of the node and one of that child's answers."""
    strings: tuple[Template, ...]
    residual_rules: tuple[int, ...]
    """The rules of the normal form that its residual literals used."""
    members: tuple[tuple[int, Term], ...] = ()
    """The lexical classes that they looked into, each with the name found or its `Input`."""


@dataclass(frozen=True, eq=False)
class ReduceAction:
    """The outcome of reducing in a state, for every node that answers its questions alike."""

    signature: Signature
    slots: tuple[TermPath, ...] = ()
    edges: tuple[tuple[Edge, ...], ...] = ()
    """For each answer, in order of preference."""


@dataclass(eq=False, slots=True)
class Branch:
    question: Question | Request
    outcomes: dict[Hashable, "Decision"]


Decision: TypeAlias = ReduceAction | Branch


@dataclass(eq=False, slots=True)
class Step:
    """A state, as reached by arguments with certain signatures."""

    state: int
    after: dict[Signature, "Step | None"] = field(default_factory=dict)
    decision: Decision | None = None
    """For a reductive state, the reduce actions so far, under the answers that led to them."""
    resumed: dict[Hashable, "Step"] | None = None


@dataclass(eq=False, slots=True)
class Node:
    inputs: Inputs
    action: ReduceAction
    result: Compound
    """The signature, then the values of its slots."""
    children: Sequence["Node"] = ()
    """One for each argument, then one for each constituent that re-entered or was resumed."""
    states: Sequence[int] = ()
    """The states passed here. The last is reductive unless the walk got stuck."""

    step: Step | None = None

    @property
    def visit(self) -> int:
        """Equal for a node and those that were resumed from it."""
        return id(self.states)

    @property
    def term(self) -> Term:
        term: Term = self.inputs[0]
        return term

    @property
    def signature(self) -> Signature:
        return self.action.signature

    def parts(self, edge: Edge) -> list[tuple["Node", int]]:
        """The children's answers that one of its edges is made from."""
        return [(self.children[child], answer) for child, answer in edge.parts]

    def instance(self, number: int, place: int, trace: Trace) -> tuple[Compound, list[Literal]]:
        """A fresh copy of an answer's exports and tests, for a node whose input `place` this is."""
        answer = self.signature.answers[number]
        first = self.signature.first_slot[number]
        fresh: dict[Var, Term] = {
            slot: Probe(self.result[index], (place, index), trace)
            for index, slot in enumerate(answer.slots, first)
        }
        waiting = [test.with_term(rename(test.term, fresh)) for test in answer.waiting]
        return rename(answer.exports, fresh), waiting


class Work(NamedTuple):
    reductions: int = 0
    discarded: int = 0

    def plus(self, other: "Work") -> "Work":
        return Work(self.reductions + other.reductions, self.discarded + other.discarded)


def used_answers(root: Node) -> list[tuple[Node, int]]:
    """The answers that some sentence is made from, from the top down."""
    used = [(root, answer) for answer in range(len(root.signature.answers))]
    seen = set(used)
    for node, answer in used:
        for edge in node.action.edges[answer]:
            for child, below in edge.parts:
                if (part := (node.children[child], below)) not in seen:
                    seen.add(part)
                    used.append(part)
    return used


def answers_from_the_leaves(root: Node) -> Iterator[tuple[Node, int]]:
    """The answers that the root's first is made from, each after its own parts."""
    done: set[tuple[Node, int]] = set()
    stack = [(root, 0)] if root.signature.answers else []
    while stack:
        node, answer = top = stack[-1]
        parts = (part for edge in node.action.edges[answer] for part in node.parts(edge))
        if waiting := [part for part in parts if part not in done]:
            stack += waiting
        elif stack.pop() not in done:
            done.add(top)
            yield top


def work_done(root: Node, reduced: Sequence[Node], tables: Tables) -> Work:
    used = {
        (node.visit, edge.reduction)
        for node, answer in used_answers(root)
        for edge in node.action.edges[answer]
    }
    is_used = [
        any((node.visit, form) in used for form in tables.items[item].reductions)
        for node in reduced
        for item in tables.states[node.states[-1]].items
    ]
    return Work(len(is_used), is_used.count(False))
