"""One line of a grammar: its categories, their features and the features' values."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from lrgen.support import limits
from lrgen.syntax.decoding import normalise
from lrgen.syntax.fcfg.formulas import APPLY, Malformed, Written, compound, leaf, read_formula
from lrgen.terms import Var
from lrgen.terms.beta import CONCATENATION, TUPLE

TYPE, SLASH = "*type*", "*slash*"
"""NLTK's names for the features that are written before and after the brackets."""
TRUE, FALSE = "True", "False"
LIST, SET, UNION = "$list", "$set", "$union"

_SPACE = re.compile(r"\s*+")
_NAME = r"(?:\w|-(?!>)|[\u0300-\u036f])++"
_TAG = r"\((\d{1,9})\)"
_PLAIN_CATEGORY = re.compile(r"[\w/](?:[\w/^<>\u0300-\u036f]|-(?!>))*+")
_CATEGORY = re.compile(rf"(?:{_TAG}\s*+)?(\??{_NAME})?(\[)?")
_FEATURE = re.compile(r"""([+-]?)([^\s()<>"'\-=\[\],]++)""")
_STARTS_FEATURES = re.compile(rf"\s*+(?:\]|[+-](?!\d)|{_FEATURE.pattern}\s*+(?:=|->))")
_REFERENCE = re.compile(rf"->\s*+{_TAG}")
_TERMINAL = re.compile(r"""'[^']*+'|"[^"]*+\"""")
_STRING = re.compile(r"""[uU]?[rR]?(?:'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")""")
_SIMPLE_VALUE = re.compile(r"(\?[^\W\d]\w*+)|(-?\d++(?!\w))|[\w\u0300-\u036f]++")
_FORMULA = re.compile(r"<((?:[^>]|(?<=[-=])>)*+)>")
_APP = re.compile(r"\s*app\(\s*(\?\w+)\s*,\s*(\?\w+)\s*\)\s*")
_UNREAD = [
    (re.compile(r"\bDRS\s*\(|\(\s*\["), "DRT"),
    (re.compile(r"\bbo\s*\(.*@"), "Cooper storage with `bo(...)`"),
    (re.compile(r"@\w"), "`@` variables"),
]
_WRONG_ARROW = re.compile(r"--+>|=+>|→|::?=|:-?|=|-\s+>|>")
_PROBABILITY = re.compile(r"\[[\d.]+\]")
_LINE_END = re.compile(r"#|\Z")
_NEXT_TOKEN = re.compile(r"\w{1,30}|\S")


class Feature(NamedTuple):
    name: str
    place: tuple[int, int]
    value: Value


@dataclass(eq=False)
class Structure:
    """A category, or a feature structure. Where it is reentrant, it is one object."""

    start: int
    end: int = 0
    features: dict[str, Feature] = field(default_factory=dict)

    @property
    def name(self) -> str:
        value = self.features[TYPE].value
        assert isinstance(value, Written)
        return str(value.term)


class Collection(NamedTuple):
    """A tuple, a list or a set."""

    functor: str
    items: list[Value]
    start: int
    end: int


class Formula(NamedTuple):
    written: Written
    start: int
    end: int
    unread: str | None = None
    """What lrgen cannot read in it. The term is then its text."""


Value: TypeAlias = Written | Formula | Structure | Collection


@dataclass(frozen=True, eq=False)
class Production:
    head: Structure
    arrow: tuple[int, int]
    alternatives: list[list[Structure | Written]]
    """Categories, and words."""
    end: int
    """Before any comment."""


class LineReader:
    """Each method reads on from `position`, and raises Malformed."""

    def __init__(self, text: str, *, has_features: bool = True) -> None:
        self.text = text
        self.position = 0
        self._has_features = has_features
        self._variables: dict[str, Var] = {}
        self._tagged: dict[str, tuple[Structure, int, int]] = {}
        """Each structure with the number of its values, and how deep they lie at most."""
        self._depth = self._deepest = 0
        self._values = 0

    def production(self) -> Production:
        if _TERMINAL.match(self.text):
            raise self._error("a production starts with a category, not with a word")
        head = self.category()
        arrow = self._skip_space()
        if not self._takes("->"):
            raise self._missing_arrow()
        alternatives: list[list[Structure | Written]] = [[]]
        end = self.position
        while not self.is_at_end():
            if self._takes("|"):
                alternatives.append([])
            else:
                alternatives[-1].append(self._symbol())
            end = self.position
        return Production(head, (arrow, arrow + 2), alternatives, end)

    def is_at_end(self) -> bool:
        return _LINE_END.match(self.text, self._skip_space()) is not None

    def category(self) -> Structure:
        start = self._skip_space()
        if not self._has_features:
            if not (found := self._match(_PLAIN_CATEGORY)):
                raise self._error(f"a category is expected, not {self._next()}")
            name = leaf(normalise(found[0]), *found.span())
            return Structure(start, name.end, {TYPE: Feature(TYPE, name.name, name)})
        self._tagged, self._deepest = {}, 0
        category = self._structure()
        if TYPE not in category.features:
            before = len(self.text[:start].rstrip())
            if 0 < before < start and self.text[before - 1].isalnum():
                raise _space_before_bracket(before, start)
            raise Malformed("a category needs a name before its `[`", start, start + 1)
        _, place, value = category.features[TYPE]
        if not isinstance(value, Written) or type(value.term) is not str:
            raise Malformed("a category needs a name here; a variable cannot stand for it", *place)
        return category

    def _symbol(self) -> Structure | Written:
        start, character = self.position, self.text[self.position]
        self._count()
        if found := self._match(_TERMINAL):
            return leaf(normalise(found[0][1:-1]), *found.span())
        if character in "'\"":
            raise self._error("this quote is never closed")
        if character in "‘’“”":
            raise self._error(f"`{character}` is a typographic quote; write ' or \"")
        if character == ",":
            raise Malformed("only spaces separate symbols", start, start + 1, mended=" ")
        if found := _PROBABILITY.match(self.text, start):
            raise Malformed("lrgen reads no probabilities", *found.span(), mended="")
        if self.text.startswith("->", start):
            raise Malformed("a line holds one production, with one `->`", start, start + 2)
        if character == "]":
            raise Malformed("this `]` closes nothing", start, start + 1, mended="")
        return self.category()

    def _missing_arrow(self) -> Malformed:
        start = self.position
        if found := _WRONG_ARROW.match(self.text, start):
            return Malformed(f"the arrow is `->`, not `{found[0]}`", *found.span(), mended="->")
        if self.text.startswith("[", start):
            return _space_before_bracket(len(self.text[:start].rstrip()), start)
        if self.is_at_end():
            return Malformed(
                "this category has no `->` after it", 0, len(self.text[:start].rstrip())
            )
        return self._error(f"`->` is missing before {self._next()}")

    def _structure(self) -> Structure:
        start = self._skip_space()
        found = _CATEGORY.match(self.text, start)
        assert found
        tag, name, bracket = found.groups()
        if not (name or bracket):
            raise self._error(f"a category is expected, not {self._next()}")
        self.position = found.end()
        structure, values_before = Structure(start), self._values
        deepest_before, self._deepest = self._deepest, self._depth
        if name:
            term = self._variable(name) if name[0] == "?" else normalise(name)
            structure.features[TYPE] = Feature(TYPE, found.span(2), leaf(term, *found.span(2)))
        if tag in self._tagged:
            raise Malformed(f"({tag}) already marks another structure", *found.span(1))
        if bracket:
            while not self._closes("]", found.start(3)):
                self._feature(structure)
                self._separator("]", found.start(3), ",")
        structure.end = self.position
        if self._takes("/"):
            place = (self.position - 1, self.position)
            structure.features[SLASH] = Feature(SLASH, place, self._nested(is_category=True))
            structure.end = self.position
        self.position = structure.end
        if tag:
            size, height = self._values - values_before, self._deepest - self._depth
            self._tagged[tag] = structure, size, height
        self._deepest = max(self._deepest, deepest_before)
        return structure

    def _feature(self, structure: Structure) -> None:
        if not (found := self._match(_FEATURE)):
            raise self._error(f"a feature's name is expected, not {self._next()}")
        sign, name = found[1], normalise(found[2])
        if name in structure.features:
            raise Malformed(f"the feature `{name}` is given twice", *found.span(2))
        value: Value
        if sign:
            value = leaf(TRUE if sign == "+" else FALSE, *found.span())
        elif self._takes("="):
            value = self._nested(is_category=name == SLASH)
        elif reference := self._reference():
            value = reference
        else:
            forms = f"{name}=value, +{name} or -{name}"
            raise Malformed(f"the feature `{name}` has no value; write {forms}", *found.span(2))
        structure.features[name] = Feature(name, found.span(2), value)

    def _reference(self) -> Structure | None:
        if not (found := self._match(_REFERENCE)):
            return None
        if found[1] not in self._tagged:
            problem = f"no finished structure before this, in its category, is marked ({found[1]})"
            raise Malformed(problem, *found.span())
        # As a term, it is written out again in full.
        structure, values, height = self._tagged[found[1]]
        self._count(values + 1, height + 1)
        return structure

    def _nested(self, *, is_category: bool = False) -> Value:
        self._depth += 1
        self._count()
        value = self._structure() if is_category else self.value()
        self._depth -= 1
        return value

    def value(self) -> Value:
        start = self._skip_space()
        opening = _CATEGORY.match(self.text, start)
        if opening and opening[3]:
            if opening[1] or opening[2] or _STARTS_FEATURES.match(self.text, opening.end()):
                return self._structure()
            return self._collection(LIST, LIST, "]")
        if found := self._match(_STRING):
            return leaf(_string(found), *found.span())
        if found := self._match(_SIMPLE_VALUE):
            if found[2] and len(found[2]) > limits.NUMBER_DIGITS:
                limit = f"{limits.NUMBER_DIGITS:,} digits"
                raise Malformed(f"this number passes the limit of {limit}", *found.span())
            term = self._variable(found[1]) if found[1] else normalise(found[0])
            return leaf(int(found[2]) if found[2] else term, *found.span())
        if found := self._match(_FORMULA):
            return self._formula(found)
        match self.text[start : start + 1]:
            case "(":
                return self._collection(TUPLE, CONCATENATION, ")")
            case "{":
                return self._collection(SET, UNION, "}")
            case "<":
                raise self._error("this `<` is never closed")
            case "'" | '"':
                raise self._error("this quote is never closed")
            case "\\":
                raise self._error("a formula stands in angle brackets, as in <\\x.dog(x)>")
        raise self._error(f"a value is missing before {self._next()}")

    def _formula(self, found: re.Match[str]) -> Formula:
        start, end = found.span(1)
        for pattern, what in _UNREAD:
            if pattern.search(found[1]):
                return Formula(leaf(found[1], start, end), *found.span(), what)
        if app := _APP.fullmatch(self.text, start, end):
            parts = [leaf(self._variable(app[group]), *app.span(group)) for group in (1, 2)]
            return Formula(compound(APPLY, parts, start, end, app.span(1)), *found.span())
        if re.search(r"\]\s*->", found[1]):
            raise Malformed("this `<` is never closed", found.start(), start)
        return Formula(read_formula(self.text, start, end, self._variables), *found.span())

    def _collection(self, functor: str, joined: str, closing: str) -> Collection:
        start = self.position
        self.position += 1
        self._takes("/")
        items: list[Value] = []
        while not self._closes(closing, start):
            items.append(self._reference() or self._nested())
            if self._separator(closing, start, "," if functor == LIST else ",+") == "+":
                functor = joined
        return Collection(functor, items, start, self.position)

    def _closes(self, closing: str, opening: int) -> bool:
        if self._takes(closing):
            return True
        is_arrow = self.text.startswith("->", self.position)
        if self.is_at_end() or (is_arrow and not _REFERENCE.match(self.text, self.position)):
            raise self._unclosed(opening)
        return False

    def _separator(self, closing: str, opening: int, separators: str) -> str | None:
        end = self.position
        character = self.text[self._skip_space() : self.position + 1]
        if character == closing:
            return None
        if character and character in separators:
            self.position += 1
            return character
        following = _FEATURE.match(self.text, self.position)
        is_symbol = following and self.text.startswith("[", following.end())
        if (closing == "]" and (is_symbol or character in "'\"|")) or self._is_at_arrow_or_end():
            raise self._unclosed(opening)
        if following and end < self.position:
            raise Malformed(f"a comma is missing before {self._next()}", end, end + 1, ", ")
        raise self._error(f"`,` or `{closing}` is expected, not {self._next()}")

    def _is_at_arrow_or_end(self) -> bool:
        return self.is_at_end() or self.text.startswith("->", self.position)

    def _unclosed(self, opening: int) -> Malformed:
        return Malformed(f"this `{self.text[opening]}` is never closed", opening, opening + 1)

    def _variable(self, name: str) -> Var:
        return self._variables.setdefault(name, Var(name))

    def _count(self, values: int = 1, below: int = 0) -> None:
        self._values += values
        self._deepest = max(self._deepest, self._depth + below)
        if self._deepest > limits.RECORD_NESTING:
            raise self._error(f"this passes the nesting limit of {limits.RECORD_NESTING} levels")
        if self._values > limits.CLAUSE_TOKENS:
            raise self._error(f"this line passes the limit of {limits.CLAUSE_TOKENS:,} tokens")

    def _skip_space(self) -> int:
        found = _SPACE.match(self.text, self.position)
        assert found
        self.position = found.end()
        return self.position

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        found = pattern.match(self.text, self._skip_space())
        if found:
            self.position = found.end()
        return found

    def _takes(self, token: str) -> bool:
        is_there = self.text.startswith(token, self._skip_space())
        self.position += len(token) * is_there
        return is_there

    def _next(self) -> str:
        found = _NEXT_TOKEN.match(self.text, self.position)
        return f"`{found[0]}`" if found else "the end of the line"

    def _error(self, message: str) -> Malformed:
        found = _NEXT_TOKEN.match(self.text, self.position)
        return Malformed(message, *(found.span() if found else (self.position,) * 2))


def _space_before_bracket(start: int, end: int) -> Malformed:
    return Malformed("no space may stand between a category and its `[`", start, end, mended="")


def _string(found: re.Match[str]) -> str:
    """Escapes are Python's."""
    text = found[0].lstrip("uU")
    if "\\" not in text:
        return normalise(text.lstrip("rR")[1:-1])
    try:
        with warnings.catch_warnings(action="ignore"):
            return normalise(str(ast.literal_eval(text)).encode().decode())
    except (SyntaxError, ValueError):
        raise Malformed("this string has an escape that is not valid", *found.span()) from None


def categories_of(production: Production) -> Iterator[Structure]:
    yield production.head
    for alternative in production.alternatives:
        yield from (symbol for symbol in alternative if isinstance(symbol, Structure))


def features_of(value: Value) -> list[Feature]:
    return list(value.features.values()) if isinstance(value, Structure) else []


def values_within(whole: Value) -> Iterator[Value]:
    """The value and all inside it, in the order of the text. A reentrant structure comes once."""
    seen: set[Structure] = set()
    stack = [whole]
    while stack:
        value = stack.pop()
        if isinstance(value, Structure):
            if value in seen:
                continue
            seen.add(value)
            stack += [feature.value for feature in reversed(value.features.values())]
        elif isinstance(value, Collection):
            stack += reversed(value.items)
        yield value
