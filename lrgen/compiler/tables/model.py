"""Generation tables: everything that the generator needs, and nothing of the source text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, TypeAlias

from lrgen.compiler.inversion.model import Argument, Label, Piece
from lrgen.compiler.tables.alphabet import Alphabet
from lrgen.engine.definitions import Definitions
from lrgen.engine.rules import Literal, Predicate
from lrgen.terms import Compound, Term, TermPath
from lrgen.terms.operators import Operators

TERM = 0
ROW = 1
"""A reduction's paths begin with one of these: the node's term, or its row in the alphabet."""


@dataclass(frozen=True, eq=False)
class Reduction:
    """An inverted rule, cut down to what must still be unified when it is reduced."""

    goal: int
    matches: tuple[tuple[TermPath, Term], ...]
    arguments: tuple[Argument | None, ...]
    """Each with just the values that its goal exports."""
    exports: Compound
    residual: tuple[Literal, ...]
    strings: tuple[tuple[Piece, ...], ...]
    sources: tuple[int, ...]


class Item(NamedTuple):
    """An inverted rule, or several that are inflected forms of each other."""

    goal: int
    label: Label
    arguments: tuple[int | None, ...]
    reductions: tuple[int, ...]

    def goal_at(self, dot: int) -> int | None:
        return self.arguments[dot] if dot < len(self.arguments) else None


@dataclass(frozen=True, slots=True)
class Descend:
    state: int


@dataclass(frozen=True, slots=True)
class Inspect:
    choice: int


Action: TypeAlias = Descend | Inspect


@dataclass(frozen=True)
class Choice:
    """One step in picking a descend entry: look at the symbol at `path` in the argument."""

    path: TermPath
    cases: Mapping[int, Action | None]
    otherwise: Action | None
    """For the symbols that are not listed. None, here or in a case, is no entry."""


@dataclass(frozen=True)
class State:
    """A set of items with the dot before argument number `dot`, counted from 0."""

    items: tuple[int, ...]
    dot: int
    is_reductive: bool
    goals: frozenset[int]
    """What its items say."""
    descend: int | None
    """The choice that finds the entry for the argument; None if no item has a goal there."""
    goto: Mapping[frozenset[int], int]
    """By the `goals` of the state descended to, which is empty if there was no entry."""


@dataclass(frozen=True, eq=False)
class StartState:
    """A way into the tables: the start goal, or a constituent that was left to reduce time."""

    goal: int
    state: int
    call: Term
    focus: Term
    exports: Compound


class Spacing(StrEnum):
    WORDS = "words"
    CHARACTERS = "characters"
    MIXED = "mixed"
    """Characters run together into words, and words are set off by spaces."""


@dataclass(frozen=True, eq=False)
class Tables:
    alphabet: Alphabet
    reductions: Sequence[Reduction]
    """Numbered like the inverted rules."""
    items: Sequence[Item]
    choices: Sequence[Choice]
    states: Sequence[State]
    """An entrance's state has no items of its own: its one item is the paper's dummy rule."""
    start: StartState | None
    reentries: Mapping[Predicate, Sequence[StartState]]
    residual_rules: Definitions
    """The rules that residual literals can reach, with their numbers in the normal form."""
    spacing: Spacing
    operators: Operators

    @cached_property
    def conflicts(self) -> list[int]:
        """The reductive states that hold several items."""
        states = enumerate(self.states)
        return [number for number, state in states if state.is_reductive and len(state.items) > 1]
