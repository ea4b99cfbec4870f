"""Lets a reduction look at the logical form while noting exactly what it looked at.

A reduction that asked the same questions and got the same answers has the same outcome. That is
what makes it safe to cache, though the terms themselves differ from one sentence to the next.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

from lrgen.compiler.tables.model import StartState
from lrgen.terms import (
    Compound,
    Opaque,
    Term,
    TermPath,
    identical,
    rename,
    replace_leaves,
    subterms,
)

_MOST_QUESTIONS = 200
_SMALL_SYMBOLS = 64

Inputs: TypeAlias = Sequence[Any]
"""All that a reduction has: the node's term, its row, then the result of each child."""


class Ask(Enum):
    LENGTH = "how long is the tuple here (0 for a constant)?"
    SAME = "is it the same as the term at that other path?"
    IS = "is it that constant?"
    TEST = "what does that function make of it?"
    VALUE = "what is it?"

    __hash__ = object.__hash__


class Question(NamedTuple):
    ask: Ask
    path: TermPath
    about: Any = None

    def answer(self, inputs: Inputs) -> Hashable:
        value = value_at(inputs, self.path)
        match self.ask:
            case Ask.LENGTH:
                return len(value) if type(value) is tuple else 0
            case Ask.SAME:
                return identical(value, value_at(inputs, self.about))
            case Ask.IS:
                return bool(value == self.about)
            case Ask.TEST:
                verdict: Hashable = self.about(value)
                return verdict
            case Ask.VALUE:
                return if_small(value)


@dataclass(frozen=True, slots=True)
class Input(Opaque):
    """Stands for the term at a path in a node's inputs."""

    path: TermPath


@dataclass(frozen=True, slots=True, eq=False)
class Given(Opaque):
    """A term that may be too deep to compare."""

    term: Term


@dataclass(frozen=True, slots=True)
class Reenter:
    """Asks for a further child: a constituent whose meaning has become known at reduce time."""

    start: StartState
    meaning: Term
    """A `Given`, or a small term with an `Input` for each part of the logical form."""

    def term(self, inputs: Inputs) -> Term:
        if type(self.meaning) is Given:
            return self.meaning.term
        if type(self.meaning) is Input:
            return value_at(inputs, self.meaning.path)
        return replace_leaves(
            self.meaning, lambda leaf: value_at(inputs, leaf.path) if type(leaf) is Input else leaf
        )


@dataclass(frozen=True, slots=True)
class Resume:
    """Asks for a further child: a deferred one, reduced again now that more exports are known."""

    child: int
    key: Hashable
    """Equal where the remaining fields are, up to renaming."""
    goal: int = field(compare=False)
    given: Compound = field(compare=False)
    is_last_chance: bool = field(compare=False)
    passed: tuple[TermPath, ...] = ()
    """Parts of the asking node's inputs. They are put at the end of the child's row, where an
    `Input` in `given` finds them, so that one cached action serves for all their values."""

    def exports(self, inputs: Inputs, trace: "Trace") -> Compound:
        """A fresh copy of `given`, for the child with these inputs."""

        def probed(leaf: Any) -> Any:
            is_passed = type(leaf) is Input
            return Probe(value_at(inputs, leaf.path), leaf.path, trace) if is_passed else leaf

        return replace_leaves(rename(self.given), probed)


Request: TypeAlias = Reenter | Resume
"""A question whose answer is the new child's signature, or False if there can be no such child."""


def value_at(inputs: Inputs, path: TermPath) -> Term:
    value: Any = inputs
    for index in path:
        value = value[index]
    term: Term = value
    return term


def if_small(value: Term) -> Term | None:
    is_large = type(value) is tuple and any(
        True for _ in islice(subterms(value), _SMALL_SYMBOLS, None)
    )
    return None if is_large else value


class Trace:
    """The questions of one reduction, in order, with their answers."""

    def __init__(self) -> None:
        self.answers: dict[Question | Request, Hashable] = {}
        self.is_cacheable = True
        self.asked = 0
        """How often it has looked, even at what it had seen before."""

    def note(self, question: Question | Request, answer: Hashable) -> None:
        """An answer of None is one that cannot be kept."""
        self.asked += 1
        if self.is_cacheable:
            self.answers[question] = answer
            self.is_cacheable = answer is not None and len(self.answers) <= _MOST_QUESTIONS


class Probe(Opaque):
    __slots__ = ("_is_revealed", "_parts", "path", "trace", "value")

    def __init__(self, value: Term, path: TermPath, trace: Trace) -> None:
        self.value = value
        self.path = path
        self.trace = trace
        self._parts: Compound | None = None
        self._is_revealed = False

    def opened(self) -> Term:
        if self._parts is None:
            value, trace = self.value, self.trace
            trace.note(Question(Ask.LENGTH, self.path), len(value) if type(value) is tuple else 0)
            if type(value) is not tuple:
                return self.revealed()
            path = self.path if trace.is_cacheable else ()
            parts = [Probe(part, (*path, index), trace) for index, part in enumerate(value)]
            self._parts = tuple(parts)
        return self._parts

    def revealed(self) -> Term:
        if not self._is_revealed:
            self._is_revealed = True
            small = if_small(self.value) if self.trace.is_cacheable else None
            self.trace.note(Question(Ask.VALUE, self.path), small)
        return self.value

    def equals(self, other: Term) -> bool:
        if not isinstance(other, Probe):
            if not self._is_revealed:
                self.trace.note(Question(Ask.IS, self.path, other), self.value == other)
            return self.value == other
        is_same = identical(self.value, other.value)
        if self.path != other.path or not self.trace.is_cacheable:
            self.trace.note(Question(Ask.SAME, self.path, other.path), is_same)
        return is_same

    def passes(self, test: Callable[[Term], Hashable]) -> Any:
        verdict = test(self.value)
        if not self._is_revealed:
            self.trace.note(Question(Ask.TEST, self.path, test), verdict)
        return verdict


def revealed(term: Term) -> Term:
    """The term with each probe replaced by what it stands for."""
    return replace_leaves(term, lambda leaf: leaf.revealed() if type(leaf) is Probe else leaf)
