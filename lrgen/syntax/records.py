"""Records, as SWI-Prolog's library(record) declares them, and the data that fills them.

`:- record point(x:integer=0, y)` names the arguments of `point/2`. A dict with those keys stands
for that term. Its values are always data: text is never read as Prolog.
"""

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from enum import Enum
from functools import cached_property, partial
from numbers import Integral, Number
from typing import Any, NamedTuple, TypeAlias

from lrgen.support import limits
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.errors import ReadError
from lrgen.support.spelling import nearest
from lrgen.syntax.clause import Clause
from lrgen.syntax.decoding import normalise
from lrgen.syntax.rows import load_json
from lrgen.terms import (
    NIL,
    NUMBERED_VARIABLE,
    Compound,
    Float,
    String,
    Term,
    TermPath,
    Var,
    arguments,
    functor,
    identical,
    is_ground,
    make_atom,
    make_list,
    split_list,
)
from lrgen.terms.writing import write_term

NO_RECORDS = (
    "the grammar declares no record; write `:- use_module(library(record)).` "
    "and a line such as `:- record place(name, town=none).`"
)

_REMEMBERED_LAYOUTS = 1024
_LONGEST_QUOTE = 60
_BETWEEN_WORDS = re.compile(r"[\s_-]+")

_Converter: TypeAlias = Callable[[Any, int], Term]
"""From a value and the depth at which it is nested."""


class RecordError(ReadError):
    """Data that does not fit its record. `keys` lead to the value at fault."""

    def __init__(self, reason: str, keys: tuple[str | int, ...] = ()) -> None:
        super().__init__(reason, keys)
        self.reason = reason
        self.keys = keys

    def __str__(self) -> str:
        return self.message("field")

    def message(self, noun: str) -> str:
        """`noun` is what the data calls a key: a field, or a column."""
        place = "".join(f"[{key}]" if type(key) is int else f".{key}" for key in self.keys)
        return f"{noun} {quoted(place.removeprefix('.'))}: {self.reason}" if place else self.reason

    def under(self, key: str | int) -> "RecordError":
        return RecordError(self.reason, (key, *self.keys))


class Field(NamedTuple):
    name: str
    type: Term
    default: Term | None
    """None if the field is required."""


@dataclass(frozen=True, eq=False)
class RecordType:
    name: str
    fields: tuple[Field, ...]

    def field_for(self, key: object) -> Field | None:
        """Where no field has just that name, letter case, spaces, `_` and `-` do not count."""
        return self._by_key.get(key) or self._by_key.get(loosely(str(key)))

    def meant_field(self, key: object) -> Field | None:
        """The field that an unknown key likely misspells."""
        return self._by_key.get(nearest(loosely(str(key)), map(loosely, self._names)))

    def unknown_key(self, key: object) -> RecordError:
        meant = self.meant_field(key)
        listed = ", ".join(f"`{name}`" for name in self._names)
        advice = f"did you mean `{meant.name}`?" if meant else f"it has {listed}"
        return RecordError(f"the record `{self.name}` has no such field; {advice}", (str(key),))

    @property
    def _names(self) -> list[str]:
        return [field.name for field in self.fields]

    @cached_property
    def _by_key(self) -> dict[object, Field]:
        loose: dict[object, Field] = {loosely(field.name): field for field in self.fields[::-1]}
        return loose | {field.name: field for field in self.fields}


class _Layout(NamedTuple):
    """How the data that has certain keys fills a record: each field with its key."""

    name: str
    slots: tuple[tuple[object, Field, _Converter], ...]


class Records:
    """A grammar's record types. It pickles as its declarations."""

    def __init__(self, declarations: Sequence[Term] = ()) -> None:
        self.declarations = tuple(declarations)
        self.types = {record.name: record for record in map(_record_type, declarations)}
        self._layouts: dict[object, _Layout] = {}

    def __reduce__(self) -> tuple[type["Records"], tuple[Sequence[Term]]]:
        return Records, (self.declarations,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Records) and self.written == other.written

    def __hash__(self) -> int:
        return hash(self.written)

    @cached_property
    def written(self) -> tuple[str, ...]:
        """The declarations, as Prolog text with the standard operators."""
        return tuple(map(write_term, self.declarations))

    def term(self, data: object) -> Term:
        """The term for a dict or a dataclass, or for a tuple or a list that holds some."""
        return self._record(None, data, 0) if type(data) is dict else self._any(data, 0)

    def type_of(self, term: Term) -> RecordType | None:
        name, arity = functor(term)
        record = self.types.get(name)
        return record if record and arity == len(record.fields) else None

    def type_for(self, keys: Iterable[object]) -> RecordType:
        """The record that the keys fit best. One that is only a part of another comes last."""
        if not self.types:
            raise RecordError(NO_RECORDS)
        keys = list(keys)

        def misfit(record: RecordType) -> tuple[int, int, bool, int]:
            given = list(map(record.field_for, keys))
            lacking = sum(field.default is None and field not in given for field in record.fields)
            return given.count(None), lacking, record.name in self._parts, len(record.fields)

        best, *others = sorted(self.types.values(), key=misfit)
        if others and misfit(others[0]) == misfit(best) and not any(misfit(best)[:2]):
            raise RecordError(
                f"these keys fit both `{best.name}` and `{others[0].name}`; "
                "give a field that only one of them has"
            )
        return best

    def data(self, term: Term, depth: int = 0) -> Any:
        """A term as JSON would hold it. A field that has its default, or no value, is left out."""
        _check_depth(depth)
        if record := self.type_of(term):
            return {
                field.name: _typed_data(field.type, self.data(value, depth + 1))
                for field, value in zip(record.fields, arguments(term), strict=True)
                if functor(value) != (NUMBERED_VARIABLE, 1)
                and type(value) is not Var
                and (field.default is None or not identical(value, field.default))
            }
        elements, tail = split_list(term)
        if type(tail) is str and tail == NIL:
            return [self.data(element, depth + 1) for element in elements]
        if isinstance(term, String):
            return term.text
        if isinstance(term, float):
            return float(term)
        if isinstance(term, str):
            return str.__str__(term)
        return term if isinstance(term, int) else write_term(term)

    @cached_property
    def _parts(self) -> set[str]:
        """The records that are the type of a field."""
        names = set()
        for field in (field for record in self.types.values() for field in record.fields):
            declared = field.type
            while functor(declared) in (("list", 1), ("record", 1)):
                declared = arguments(declared)[0]
            names.add(functor(declared)[0])
        return names

    def _record(self, record: RecordType | None, data: Any, depth: int) -> Compound:
        if type(data) is not dict:
            record, data = record or self._named_after(type(data)), _as_dict(data)
        _check_depth(depth)
        layout = self._layouts.get((record, *data)) or self._layout(record, data)
        values: list[Term] = [layout.name]
        for key, field, convert in layout.slots:
            value = data.get(key)
            if type(value) is str:
                value = value.strip() or None
            elif value is not None and _is_missing(value):
                value = None
            try:
                if value is not None:
                    values.append(convert(value, depth + 1))
                elif field.default is not None:
                    values.append(field.default)
                else:
                    raise RecordError("it has no value, and the record gives it no default")
            except RecordError as error:
                if type(value) is not str or value != field.default:
                    raise error.under(str(key)) from None
                values.append(value)
        return tuple(values)

    def _layout(self, given: RecordType | None, data: Mapping[object, object]) -> _Layout:
        record = given or self.type_for(data)
        keys: dict[str, object] = {}
        for key in data:
            if (field := record.field_for(key)) is None:
                raise record.unknown_key(key)
            if keys.setdefault(field.name, key) != key:
                raise RecordError(f"`{keys[field.name]}` already gives this field", (str(key),))
        if len(self._layouts) >= _REMEMBERED_LAYOUTS:
            self._layouts.clear()
        slots = ((keys.get(f.name, f.name), f, self._converter(f.type)) for f in record.fields)
        layout = self._layouts[given, *data] = _Layout(record.name, tuple(slots))
        return layout

    def _named_after(self, kind: type) -> RecordType | None:
        wanted = loosely(kind.__name__)
        return next((self.types[name] for name in self.types if loosely(name) == wanted), None)

    def _converter(self, declared: Term) -> _Converter:
        name, arity = functor(declared)
        parts = arguments(declared)
        if (name, arity) == ("record", 1) and parts[0] in self.types:
            return partial(self._record, self.types[parts[0]])
        if name in ("list", "proper_list") and arity < 2:
            return partial(_list, self._converter(parts[0] if parts else "any"))
        if (name, arity) == ("oneof", 1):
            return partial(_one_of, split_list(parts[0])[0])
        if (name, arity) == ("between", 2) and all(isinstance(end, int | float) for end in parts):
            return partial(_number, int if set(map(type, parts)) == {int} else None, *parts)
        if arity == 0 and name in _CONVERTERS:
            return _CONVERTERS[name]
        if arity == 0 and name in self.types:
            return partial(self._record, self.types[name])
        return self._any

    def _any(self, value: Any, depth: int) -> Term:
        if type(value) is str:
            return value if value.isascii() and value != NIL else make_atom(normalise(value))
        if isinstance(value, Mapping) or is_dataclass(value):
            return self._record(None, value, depth)
        if isinstance(value, tuple):
            if not value or not isinstance(value[0], str):
                raise RecordError("a tuple must start with its functor's name, a str")
            return tuple(_elements(self._any, value, depth))
        if isinstance(value, list):
            return make_list(_elements(self._any, value, depth))
        plain = _plain(value)
        if isinstance(plain, bool):
            return "true" if plain else "false"
        return self._any(plain, depth) if isinstance(plain, str | list) else _as_term(plain)


def read_records(directives: Iterable[Clause]) -> tuple[Records, list[Diagnostic]]:
    """The records that the directives declare, and the faults in those declarations."""
    declarations, errors = [], []
    for directive in directives:
        goal = arguments(directive.term)[0]
        for path, declaration in _declarations(goal) if functor(goal) == ("record", 1) else ():
            try:
                _record_type(declaration)
            except ReadError as error:
                span = directive.span_at(path)
                errors.append(Diagnostic("syntax-error", Severity.ERROR, span, str(error)))
            else:
                declarations.append(declaration)
    return Records(declarations), errors


def quoted(value: object) -> str:
    text = str(value)
    return f"`{text[:_LONGEST_QUOTE]}{'...' if text[_LONGEST_QUOTE:] else ''}`"


def _declarations(goal: Term) -> Iterator[tuple[TermPath, Term]]:
    path: TermPath = (1, 1)
    rest = arguments(goal)[0]
    while functor(rest) == (",", 2):
        yield (*path, 1), rest[1]
        path, rest = (*path, 2), rest[2]
    yield path, rest


def _record_type(declaration: Term) -> RecordType:
    name = functor(declaration)[0]
    if not isinstance(name, str):
        raise ReadError("a record is declared as in `:- record place(name, town=none).`")
    declared = []
    for part in arguments(declaration):
        typed, default = arguments(part) if functor(part) == ("=", 2) else (part, None)
        field, kind = arguments(typed) if functor(typed) == (":", 2) else (typed, "any")
        if not isinstance(field, str):
            raise ReadError(
                f"`{write_term(field)}` cannot name a field; write `name`, `name:type` or "
                "`name=default`, and quote a name that begins with a capital"
            )
        has_default = default is not None and is_ground(default)
        declared.append(Field(field, kind, default if has_default else None))
    return RecordType(name, tuple(declared))


def loosely(key: str) -> str:
    return _BETWEEN_WORDS.sub("", normalise(key)).casefold()


def _check_depth(depth: int) -> None:
    if depth > limits.RECORD_NESTING:
        raise RecordError(f"the record passes the nesting limit of {limits.RECORD_NESTING} levels")


def _as_dict(value: Any) -> dict[object, object]:
    if isinstance(value, Mapping):
        return dict(value)
    if is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    raise RecordError(f"{quoted(value)} is not a record")


def _is_missing(value: Any) -> bool:
    """True for NaN, and for what pandas puts in an empty cell."""
    if isinstance(value, Number):
        return bool(value != value)
    return type(value).__name__ in ("NAType", "NaTType")


def _plain(value: Any) -> Any:
    """A value from NumPy, an enum, a Decimal or a date, as one of Python's plain types."""
    if type(value) in (str, int, float, bool):
        return value
    if isinstance(value, Enum):
        return _plain(value.value)
    if isinstance(value, str):
        return str.__str__(value)
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Number) and hasattr(value, "__float__"):
        return float(value)
    kind = "an object" if isinstance(value, Mapping) else f"a {type(value).__name__}"
    raise RecordError(f"it cannot hold {'an empty value' if value is None else kind}")


def _as_term(number: int | float) -> Term:
    if isinstance(number, int):
        if number.bit_length() > limits.NUMBER_DIGITS * math.log2(10):
            raise RecordError(f"the number passes the limit of {limits.NUMBER_DIGITS:,} digits")
        return number
    if not math.isfinite(number):
        raise RecordError(f"{quoted(number)} is not a finite number")
    return Float(number)


def _elements(convert: _Converter, values: Iterable[object], depth: int) -> list[Term]:
    _check_depth(depth)
    terms: list[Term] = []
    try:
        for value in values:
            terms.append(convert(value, depth + 1))
    except RecordError as error:
        raise error.under(len(terms)) from None
    return terms


def _list(convert: _Converter, value: Any, depth: int) -> Term:
    """A cell holds a list as JSON, or with semicolons or else commas between the elements."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, str) and value.startswith("["):
        try:
            value = load_json(value)
        except ReadError as error:
            raise RecordError(str(error)) from None
    elif isinstance(value, str):
        value = list(filter(str.strip, value.split(";" if ";" in value else ",")))
    if not isinstance(value, list | tuple):
        raise RecordError(f"{quoted(value)} is not a list")
    stripped = (element.strip() if type(element) is str else element for element in value)
    return make_list(_elements(convert, stripped, depth))


def _text(value: Any, _: int) -> str:
    plain = value if type(value) is str else _plain(value)
    if isinstance(plain, list):
        raise RecordError("it cannot hold a list")
    if not isinstance(plain, str):
        _as_term(plain)
        plain = json.dumps(plain)
    return make_atom(normalise(plain))


_TRUTH = {
    **dict.fromkeys(("true", "yes", "t", "y", "1", "1.0"), "true"),
    **dict.fromkeys(("false", "no", "f", "n", "0", "0.0"), "false"),
}


def _boolean(value: Any, depth: int) -> Term:
    if truth := _TRUTH.get(_text(value, depth).casefold()):
        return truth
    raise RecordError(f"{quoted(value)} is neither true nor false")


def _one_of(options: Sequence[Term], value: Any, depth: int) -> Term:
    if type(value) is str and value in options:
        return value
    text = _text(value, depth)
    spelt = {
        option if isinstance(option, str) else write_term(option): option for option in options
    }
    for spelling, option in spelt.items():
        is_same_truth = type(value) is bool and _TRUTH.get(spelling) == text
        if is_same_truth or spelling.casefold() == text.casefold():
            return option
    meant = nearest(text, spelt)
    advice = f"did you mean `{meant}`?" if meant else f"it takes {', '.join(map(quoted, spelt))}"
    raise RecordError(f"{quoted(text)} is not one of its values; {advice}")


_NUMERAL = re.compile(
    r"""(?P<sign>[-+]?) (?=[.,]?\d)
    (?P<whole>[1-9]\d{0,2} (?P<group>[,.'’\ \u202f]) \d{3} (?:(?P=group)\d{3})* | \d*)
    (?: (?!(?P=group)) [.,] (?P<fraction>\d*) )? (?P<exponent>[eE][-+]?\d+)?""",
    re.VERBOSE | re.ASCII,
)


def _read_number(text: str, kind: type | None) -> int | float:
    """Reads a number as a spreadsheet shows it, with thousands set apart or a decimal comma."""
    found = _NUMERAL.fullmatch(normalise(text).replace("−", "-"))
    if not found:
        raise RecordError(f"{quoted(text)} is not a number")
    if len(text) > limits.NUMBER_DIGITS:
        raise RecordError(f"the number passes the limit of {limits.NUMBER_DIGITS:,} digits")
    sign, whole, group, fraction, exponent = found.groups()
    if group in (",", ".") and whole.count(group) == 1 and fraction is None:
        if group == "." and kind is not int:
            return float(sign + whole + (exponent or ""))
        if group == "." or kind is not int:
            raise RecordError(f"{quoted(text)} can be read in two ways; set no thousands apart")
    digits = sign + whole.replace(group or " ", "")
    if fraction is None and not exponent:
        return int(digits)
    return float(f"{digits}.{fraction or 0}{exponent or ''}")


def _number(kind: type | None, low: float, high: float, value: Any, _: int) -> Term:
    number = _plain(value)
    if isinstance(number, str):
        number = _read_number(number, kind)
    if type(number) not in (int, float):
        raise RecordError(f"{quoted(value)} is not a number")
    _as_term(number)
    if kind is int and number != int(number):
        raise RecordError(f"{quoted(value)} is not a whole number")
    if not low <= number <= high:
        bound = f"less than {low}" if number < low else f"more than {high}"
        raise RecordError(f"{quoted(value)} is {bound}")
    try:
        return _as_term(kind(number) if kind else number)
    except OverflowError:
        raise RecordError(f"{quoted(value)} is too large for a float") from None


_CONVERTERS: dict[str, _Converter] = {
    "atom": _text,
    "text": _text,
    "string": lambda value, depth: String(str(_text(value, depth))),
    "boolean": _boolean,
    "bool": _boolean,
    "integer": partial(_number, int, -math.inf, math.inf),
    "nonneg": partial(_number, int, 0, math.inf),
    "positive_integer": partial(_number, int, 1, math.inf),
    "negative_integer": partial(_number, int, -math.inf, -1),
    "float": partial(_number, float, -math.inf, math.inf),
    "number": partial(_number, None, -math.inf, math.inf),
}


def _typed_data(declared: Term, data: object) -> object:
    is_truth = declared in ("boolean", "bool") and data in ("true", "false")
    return data == "true" if is_truth else data
