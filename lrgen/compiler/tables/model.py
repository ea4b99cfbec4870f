"""Generation tables: everything that the generator needs, and nothing of the source text."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

from lrgen.compiler.inversion.model import Argument, Label, Piece
from lrgen.compiler.tables.alphabet import Alphabet
from lrgen.engine.definitions import Definitions, Lexicon
from lrgen.engine.prolog.database import Database
from lrgen.engine.rules import Literal, Predicate
from lrgen.support.errors import FileError
from lrgen.syntax import Notation
from lrgen.terms import Compound, Term, TermPath
from lrgen.terms.operators import Operators

if TYPE_CHECKING:
    from lrgen.engine.prolog.judge import Judge

TERM = 0
ROW = 1
"""A reduction's paths begin with one of these: the node's term, or its row in the alphabet."""

Element = TypeVar("Element")


class LazySequence(Sequence[Element]):
    """Each element is made when it is first read. Threads that race make equal ones."""

    def __init__(self, length: int, make: Callable[[int], Element]) -> None:
        self._elements: list[Any] = [None] * length
        self._make = make

    def __len__(self) -> int:
        return len(self._elements)

    def __getitem__(self, number: Any) -> Any:
        if (element := self._elements[number]) is None:
            element = self._elements[number] = self._make(number)
        return element

    def __iter__(self) -> Iterator[Element]:
        return map(self.__getitem__, range(len(self)))

    def lengthen(self, count: int) -> None:
        self._elements += [None] * count


@dataclass(eq=False, slots=True)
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


@dataclass(slots=True)
class Choice:
    """One step in picking a descend entry: look at the symbol at `path` in the argument."""

    path: TermPath
    cases: Mapping[int, Action | None]
    otherwise: Action | None
    """For the symbols that are not listed. None, here or in a case, is no entry."""


@dataclass(slots=True)
class State:
    """A set of items with the dot before argument number `dot`, counted from 0."""

    items: tuple[int, ...]
    dot: int
    is_reductive: bool
    goals: frozenset[int]
    """The goals of its items."""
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


@dataclass(frozen=True)
class WrittenRules:
    """A grammar before its applications were executed, for what the tables cannot do."""

    definitions: Definitions
    lexicon: Lexicon
    start: Literal
    lf: Term
    """The variable of `start` that is the logical form."""
    spacing: Spacing
    triggers: frozenset[frozenset[Term]]
    """The tables may lack sentences for a logical form that has all the names in one of these."""


@dataclass(frozen=True, eq=False)
class Tables:
    """Unless they are `complete`, entries can be looked up but not listed, and states are numbered
    as they come to be needed."""

    alphabet: Alphabet
    reductions: Sequence[Reduction]
    """Numbered like the inverted rules."""
    items: Sequence[Item]
    choices: Sequence[Choice]
    states: Sequence[State]
    """A start state has no items of its own: its one item is the paper's dummy rule."""
    start: StartState | None
    reentries: Mapping[Predicate, Sequence[StartState]]
    residual_rules: Definitions
    """The rules that residual literals can reach, with their numbers in the normal form."""
    spacing: Spacing
    notation: Notation
    completion: Callable[[], "Tables"] | None = None
    """Builds the same tables in full. None if these are complete."""
    written: WrittenRules | None = None
    """Where meanings are lambda terms. The rest is then made from the executed rules."""
    database: Database | None = None
    """The clauses that are run in Prolog's order, if any are."""
    judge: "Judge | None" = None
    """Where the rules depend on that order. The rest then only proposes sentences."""
    automaton: object = None
    """What makes the states on demand. It lives as long as the tables do."""

    def __reduce__(self) -> tuple[object, ...]:
        from lrgen.compiler.tables.storage import dump_tables, parse_tables

        return parse_tables, (dump_tables(self), "the pickled tables")

    @property
    def operators(self) -> Operators:
        return self.notation.operators

    def complete(self) -> "Tables":
        """With every state and entry, numbered as `lrgen show` prints them."""
        return self.completion() if self.completion else self

    @property
    def start_states(self) -> list[StartState]:
        reentries = (start for starts in self.reentries.values() for start in starts)
        return [self.start, *reentries] if self.start else []

    def descend(
        self, choice: int, term: Term, inspect: Callable[[Term], None] | None = None
    ) -> int | None:
        """The state that the descend table gives for a term. `inspect` sees each part first."""
        action: Action | None = Inspect(choice)
        inspected = 0
        while isinstance(action, Inspect):
            if (inspected := inspected + 1) > len(self.choices):
                raise FileError("the tables are not well formed; compile the grammar again")
            entry = self.choices[action.choice]
            part: Any = term
            for place in entry.path:
                part = part[place]
            if inspect:
                inspect(part)
            action = entry.cases.get(self.alphabet.row(part)[0], entry.otherwise)
        return action.state if action else None

    @property
    def has_conflicts(self) -> bool:
        return any(state.is_reductive and len(state.items) > 1 for state in self.states)

    @cached_property
    def conflicts(self) -> list[int]:
        """The reductive states that hold several items."""
        states = enumerate(self.states)
        return [number for number, state in states if state.is_reductive and len(state.items) > 1]
