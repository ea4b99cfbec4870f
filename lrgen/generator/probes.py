"""Lets a reduction look at the logical form while noting exactly what it looked at.

A reduction that asked the same questions and got the same answers has the same outcome. That is
what makes it safe to cache, though the terms themselves differ from one sentence to the next.
"""

from collections.abc import Hashable
from enum import Enum
from itertools import islice
from typing import Any, NamedTuple

from lrgen.engine.builtins import BUILTINS
from lrgen.terms import Opaque, Term, TermPath, identical, replace_leaves, subterms

_MAX_QUESTIONS = 200
_MAX_VALUE_SIZE = 64

Inputs = tuple[Any, ...]
"""All that a reduction has: the node's term, its row, then each argument's result."""


class Ask(Enum):
    LENGTH = "how long is the tuple here (0 for a constant)?"
    SAME = "is it the same as the term at that other path?"
    IS = "is it that constant?"
    TEST = "does that type test hold?"
    VALUE = "what is it?"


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
                return holds(self.about, value)
            case Ask.VALUE:
                return if_small(value)


def value_at(inputs: Inputs, path: TermPath) -> Term:
    value: Any = inputs
    for index in path:
        value = value[index]
    term: Term = value
    return term


def holds(test: str, value: Term) -> bool:
    return any(True for _ in BUILTINS[test, 1].solve(value) or ())


def if_small(value: Term) -> Term | None:
    is_large = type(value) is tuple and any(
        True for _ in islice(subterms(value), _MAX_VALUE_SIZE, None)
    )
    return None if is_large else value


class Trace:
    """The questions of one reduction, in order, with their answers."""

    def __init__(self) -> None:
        self.answers: dict[Question, Hashable] = {}
        self.is_cacheable = True

    def note(self, ask: Ask, path: TermPath, about: object, answer: Hashable) -> None:
        if self.is_cacheable:
            self.answers[Question(ask, path, about)] = answer
            self.is_cacheable = answer is not None and len(self.answers) <= _MAX_QUESTIONS


class Probe(Opaque):
    __slots__ = ("path", "trace", "value")

    def __init__(self, value: Term, path: TermPath, trace: Trace) -> None:
        self.value = value
        self.path = path
        self.trace = trace

    def opened(self) -> Term:
        value, trace = self.value, self.trace
        trace.note(Ask.LENGTH, self.path, None, len(value) if type(value) is tuple else 0)
        if type(value) is not tuple:
            return self.revealed()
        path = self.path if trace.is_cacheable else ()
        return tuple([Probe(part, (*path, index), trace) for index, part in enumerate(value)])

    def revealed(self) -> Term:
        if self.trace.is_cacheable:
            self.trace.note(Ask.VALUE, self.path, None, if_small(self.value))
        return self.value

    def equals(self, other: Term) -> bool:
        if not isinstance(other, Probe):
            self.trace.note(Ask.IS, self.path, other, self.value == other)
            return self.value == other
        is_same = identical(self.value, other.value)
        if self.path != other.path:
            self.trace.note(Ask.SAME, self.path, other.path, is_same)
        return is_same

    def passes(self, test: str) -> bool:
        result = holds(test, self.value)
        self.trace.note(Ask.TEST, self.path, test, result)
        return result


def revealed(term: Term) -> Term:
    """The term with each probe replaced by what it stands for."""
    return replace_leaves(term, lambda leaf: leaf.revealed() if type(leaf) is Probe else leaf)
