"""Finds the value that keeps a record from having a sentence, by trying others in its place."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

from lrgen.diagnostics.explaining.knowledge import KnownFunctors
from lrgen.generator.generator import Generator
from lrgen.support.errors import GoalError, LimitError
from lrgen.support.spelling import near_names
from lrgen.syntax import RecordError, Records
from lrgen.syntax.records import quoted
from lrgen.terms import CONS, Float, Term, TermPath, arguments, functor, identical
from lrgen.terms.writing import write_term

_MOST_VALUES = 100
"""Of a record, and of the grammar's constants, no more are tried. It only shortens the advice."""
_MOST_NEAR = 5
_MOST_LISTED = 8
_SAMPLES = (1, "some text")

_CONSTANTS: WeakKeyDictionary[Generator, list[Term]] = WeakKeyDictionary()


class _Value(NamedTuple):
    keys: tuple[str | int, ...]
    path: TermPath
    term: Term
    default: Term | None


def field_at_fault(generator: Generator, records: Records, lf: Term) -> RecordError | None:
    """For a logical form with no sentence. None if it is no record, or no one value is to blame."""
    if records.type_of(lf) is None:
        return None
    if generator not in _CONSTANTS:
        _CONSTANTS[generator] = KnownFunctors(generator.tables).constants()
    trials = _Trials(generator, _CONSTANTS[generator])
    values = list(islice(_values(records, lf, (), ()), _MOST_VALUES))
    # Where several values are at fault, each shows only once the others are left out.
    for is_alone in (False, True):
        places = [
            (value, _without_others(lf, value, values) if is_alone else lf) for value in values
        ]
        places = [(value, term) for value, term in places if not trials.is_said(term)]
        for advise in (trials.correction, trials.addition, trials.omission, trials.alternatives):
            for value, term in places:
                if advice := advise(term, value):
                    return RecordError(advice, value.keys)
    return None


def _values(
    records: Records,
    term: Term,
    keys: tuple[str | int, ...],
    path: TermPath,
    default: Term | None = None,
) -> Iterator[_Value]:
    """The constants in a record's fields, lists and inner records."""
    if record := records.type_of(term):
        for place, (field, value) in enumerate(zip(record.fields, arguments(term), strict=True), 1):
            if len(path) < _MOST_VALUES:
                yield from _values(
                    records, value, (*keys, field.name), (*path, place), field.default
                )
    elif type(term) is not tuple:
        yield _Value(keys, path, term, default)
    number = 0
    while functor(term) == (CONS, 2) and len(path) < _MOST_VALUES:
        element, term = arguments(term)
        yield from _values(records, element, (*keys, number), (*path, 1))
        number, path = number + 1, (*path, 2)


def _without_others(lf: Term, kept: _Value, values: list[_Value]) -> Term:
    for value in values:
        if value is not kept and value.default is not None:
            lf = _replaced(lf, value.path, value.default)
    return lf


def _replaced(term: Term, path: TermPath, new: Term) -> Term:
    if not path:
        return new
    assert type(term) is tuple
    return *term[: path[0]], _replaced(term[path[0]], path[1:], new), *term[path[0] + 1 :]


class _Trials(NamedTuple):
    """Each kind of advice is None unless it would give the record a sentence."""

    generator: Generator
    constants: list[Term]

    def is_said(self, lf: Term) -> bool:
        with suppress(GoalError, LimitError):
            return self.generator.first(lf) is not None
        return False

    def fits(self, lf: Term, value: _Value, other: Term) -> bool:
        return self.is_said(_replaced(lf, value.path, other))

    def correction(self, lf: Term, value: _Value) -> str | None:
        text, name = _shown(value.term), [key for key in value.keys if type(key) is str][-1]
        for kind, other in _conversions(value.term):
            if self.fits(lf, value, other):
                return f"{_cannot_say(value)} as it is typed; declare `{write_term(name)}:{kind}`"
        if self.fits(lf, value, _SAMPLES[1]):
            # In an open class any name would do, so none is the one that was meant.
            return None
        names = (other for other in self.constants if isinstance(other, str))
        near = islice(near_names(text, names), _MOST_NEAR)
        meant = next(
            (other for other in near if other != value.default and self.fits(lf, value, other)),
            None,
        )
        return meant and f"{_cannot_say(value)}; did you mean `{meant}`?"

    def addition(self, lf: Term, value: _Value) -> str | None:
        is_needed = value.term == value.default and any(self.fits(lf, value, s) for s in _SAMPLES)
        return f"{_cannot_say(value)} here" if is_needed else None

    def omission(self, lf: Term, value: _Value) -> str | None:
        if value.default is None or not self.fits(lf, value, value.default):
            return None
        return self.alternatives(lf, value) or f"{_cannot_say(value)} here"

    def alternatives(self, lf: Term, value: _Value) -> str | None:
        if self.fits(lf, value, _SAMPLES[1]):
            return f"{_cannot_say(value)} here"
        others = (other for other in self.constants[:_MOST_VALUES] if other != value.default)
        fitting = list(islice((o for o in others if self.fits(lf, value, o)), _MOST_LISTED + 1))
        if not fitting:
            return None
        listed = [
            *(quoted(_shown(o)) for o in fitting[:_MOST_LISTED]),
            *["more"] * (len(fitting) > _MOST_LISTED),
        ]
        return f"{_cannot_say(value)} here; it can say {', '.join(listed)}"


def _conversions(term: Term) -> Iterator[tuple[str, Term]]:
    if isinstance(term, int | float):
        yield "atom", write_term(term)
    elif isinstance(term, str) and term[-1:].isdigit():
        for kind, convert in (("integer", int), ("number", Float)):
            with suppress(ValueError):
                yield kind, convert(term)


def _cannot_say(value: _Value) -> str:
    if value.default is not None and identical(value.term, value.default):
        return "the grammar needs a value"
    return f"the grammar cannot say {quoted(_shown(value.term))}"


def _shown(term: Term) -> str:
    return term if isinstance(term, str) else write_term(term)
