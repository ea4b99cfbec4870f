"""The solver's data: the literals left to solve, and what the solved ones have said."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from lrgen.compiler.tables.model import StartState
from lrgen.engine.rules import TERMINALS, Kind, Literal, Predicate
from lrgen.generator.forest import Node
from lrgen.terms import Compound, Term, Var


class Stuck(Exception):
    """The words cannot be found until the rule above has bound the goal's exports."""


class Ancestry(NamedTuple):
    predicate: Predicate
    term: Term
    above: "Ancestry | None"


class Phrase:
    """Stands for the words of one constituent, which are known once it is solved."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Task:
    literal: Literal
    phrase: Phrase | None = None
    ancestry: Ancestry | None = None
    waits_for: tuple[Var, ...] = ()
    """It could not run, and cannot until one of these is bound."""


@dataclass(frozen=True, slots=True)
class DeferredChild:
    """An argument whose goal must be reduced again with these values for its exports."""

    node: Node
    goal: int
    values: Compound
    phrase: Phrase


class Derived(NamedTuple):
    """A phrase that a node of the forest says."""

    node: Node
    answer: int


class Expanded(NamedTuple):
    """A phrase made by one residual rule. A rule without words has no parts."""

    rule: int
    parts: tuple[Literal | Phrase, ...]


class Log(NamedTuple):
    phrase: Phrase | None
    content: Derived | Expanded
    earlier: "Log | None"

    def entries(self) -> Iterator["Log"]:
        entry: Log | None = self
        while entry is not None:
            yield entry
            entry = entry.earlier


class Agenda(NamedTuple):
    tasks: tuple[Task | DeferredChild, ...]
    log: Log | None = None


class Reenter(NamedTuple):
    """Asks the walk for a term's node. The reply is None if that node is still being made."""

    entrance: StartState
    term: Term


class Resume(NamedTuple):
    """Asks the walk to reduce a node again for one goal, with what is now known of its exports."""

    node: Node
    goal: int
    given: Compound
    is_last_chance: bool


Request: TypeAlias = Reenter | Resume


def tasks_for(
    literals: list[Literal] | tuple[Literal, ...], ancestry: Ancestry | None = None
) -> tuple[list[Task], list[Literal | Phrase]]:
    """The tasks among some literals, and for each literal what stands for its words."""
    tasks = []
    parts: list[Literal | Phrase] = []
    for literal in literals:
        phrase = Phrase() if literal.kind is Kind.NONTERMINAL else None
        parts.append(phrase or literal)
        if literal.kind not in TERMINALS:
            tasks.append(Task(literal, phrase, ancestry))
    return tasks, parts
