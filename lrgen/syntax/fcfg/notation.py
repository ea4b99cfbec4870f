"""NLTK's notation for one grammar: which argument holds which feature, and what meanings are."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from lrgen.support import limits
from lrgen.support.errors import LimitError, ReadError
from lrgen.support.source import Source, Span
from lrgen.syntax.clause import Clause
from lrgen.syntax.decoding import normalise
from lrgen.syntax.fcfg.formulas import (
    CALCULUS,
    Malformed,
    Written,
    compound,
    leaf,
    letters_for,
    read_formula,
    write_formula,
)
from lrgen.syntax.fcfg.productions import (
    FALSE,
    LIST,
    SET,
    SLASH,
    TRUE,
    TYPE,
    UNION,
    Collection,
    Formula,
    LineReader,
    Structure,
    Value,
    values_within,
)
from lrgen.syntax.notation import Names, Notation, error_at
from lrgen.syntax.prolog.logical_forms import from_python
from lrgen.terms import NUMBERED_VARIABLE, Opaque, Term, Var, arguments, functor, variant_key
from lrgen.terms.beta import (
    CONCATENATION,
    STRUCTURE,
    TUPLE,
    UNKNOWN,
    Calculus,
    is_variable,
    operands_of,
)

TREE = "*tree*"
"""The feature that holds the parse tree, in a grammar with no meanings."""
FORMULA, NESTED_TUPLE, NUMBER = "formula", "nested tuple", "number"

_BRACKETS = {
    TUPLE: ("(", ", ", ")"),
    CONCATENATION: ("(", " + ", ")"),
    SET: ("{", ", ", "}"),
    UNION: ("{", " + ", "}"),
    LIST: ("[", ", ", "]"),
}
_SYMBOL = re.compile(r"[^\W\d]\w*")
_TREE_TOKEN = re.compile(r'\(\s*+([^\s()\[]*+)|\)|("(?:[^"\\]|\\.)*+")(?=[\s)])|[^\s()]++')
_LABEL_PART = re.compile(r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+"|.""", re.DOTALL)
_PLAIN_WORD = re.compile(r'[^\s()"][^\s()]*')
_HIGHLIGHT = re.compile(
    r"""(?P<comment>#.*)|(?P<neck>->)|(?P<quoted>'[^'\n]*'|"[^"\n]*")|(?P<variable>\?\w+)"""
)
_EXAMPLE_TREE = "(S (NP Kim) (VP sleeps))"


@dataclass(frozen=True)
class FeatureNotation(Notation):
    name = "fcfg"
    comment = "#"
    letters = "xyz"
    example_rule = "S -> 'hello'"
    hint_names = ("meaning",)

    categories: tuple[tuple[str, tuple[str, ...]], ...]
    """Each category's features, in the order of its arguments."""
    nested: tuple[str, ...]
    """The features of structures inside categories, which all have one functor."""
    booleans: frozenset[str]
    """The features that are written with a sign. As in NLTK, 1 is `+` and 0 is `-` for them."""
    meaning: str
    """The feature that holds the logical form."""
    meaning_kinds: frozenset[str]
    """The kinds of value in meanings. They decide how to read a text such as `(a)`."""
    has_features: bool = True

    @cached_property
    def features(self) -> dict[str, tuple[str, ...]]:
        return dict(self.categories)

    @property
    def calculus(self) -> Calculus | None:
        return None if self.meaning == TREE else CALCULUS

    def reduced(self, meaning: Term) -> Term:
        return meaning if self.meaning == TREE else CALCULUS.normalise(meaning, letters_for)

    def category_term(self, category: Structure, meaning: Written | None = None) -> Written:
        """The category as a call. `meaning` stands in for the value of the meaning feature."""
        known: dict[Structure, Written] = {}
        parts = [
            meaning if meaning and name == self.meaning else self._slot(category, name, known)
            for name in self.features.get(category.name, ())
        ]
        name = category.features[TYPE].place
        if not parts:
            return Written(category.name, category.start, category.end, name)
        return compound(category.name, parts, category.start, category.end, name)

    def _slot(self, structure: Structure, name: str, known: dict[Structure, Written]) -> Written:
        """A missing feature unifies with anything, but a missing slash means no slash."""
        if name not in structure.features:
            return leaf(FALSE if name == SLASH else Var(), structure.end, structure.end)
        value = self._value(structure.features[name].value, known)
        if name in self.booleans and type(value.term) is int and value.term in (0, 1):
            return value._replace(term=TRUE if value.term else FALSE)
        return value

    def _value(self, value: Value, known: dict[Structure, Written]) -> Written:
        place = (value.start, value.end)
        if isinstance(value, Structure):
            if value not in known:
                parts = [self._slot(value, name, known) for name in self.nested]
                known[value] = compound(STRUCTURE, parts, *place, place)
            return known[value]
        if isinstance(value, Collection):
            items = [self._value(item, known) for item in value.items]
            if value.functor == SET:
                distinct = {repr(variant_key(item.term)): item for item in items}
                items = [distinct[key] for key in sorted(distinct)]
            return compound(value.functor, items, *place, place)
        return value.written if isinstance(value, Formula) else value

    def read_category(self, text: str) -> Term:
        """The meaning feature gets the variable `LF`."""
        reader = LineReader(text, has_features=self.has_features)
        try:
            category = reader.category()
            if not reader.is_at_end():
                raise Malformed("one category is expected", reader.position, len(text))
        except Malformed as fault:
            raise error_at(text, fault.start, fault.message) from None
        if category.name not in self.features:
            return (category.name, Var("LF"))
        if self.meaning not in self.features[category.name]:
            raise ReadError(f"{category.name} has no feature {self.meaning} to hold a meaning")
        return self.category_term(category, leaf(Var("LF"), 0, 0)).term

    def read_lf(self, text: str) -> Term:
        if len(text) > limits.LINE_CHARACTERS:
            raise ReadError(f"the term passes the limit of {limits.LINE_CHARACTERS:,} characters")
        try:
            if self.meaning == TREE:
                return _read_tree(text, self.has_features)
            return self.reduced(self._read_meaning(text, 0))
        except Malformed as fault:
            raise error_at(text, fault.start, fault.message.replace("\n", " ")) from None

    def _read_meaning(self, text: str, depth: int) -> Term:
        kinds, inner = self.meaning_kinds, text.strip()
        brackets = inner[:1] + inner[-1:]
        if brackets == "<>" or (inner.endswith("]") and not kinds.isdisjoint((STRUCTURE, LIST))):
            return self._read_value(text)
        if brackets == "()" and (NESTED_TUPLE if depth else TUPLE) in kinds:
            if depth > limits.RECORD_NESTING:
                raise ReadError(f"this passes the nesting limit of {limits.RECORD_NESTING} levels")
            has_brackets = not kinds.isdisjoint((FORMULA, NESTED_TUPLE))
            items = _items(inner[1:-1]) if has_brackets else inner[1:-1].split(",")
            return (TUPLE, *[self._read_meaning(item, depth + 1) for item in items if inner[1:-1]])
        if FORMULA in kinds:
            try:
                return read_formula(text, 0, len(text), {}, is_strict=False).term
            except Malformed:
                if not depth:
                    raise
        if not inner and not depth:
            raise Malformed("a meaning is missing", 0, 0)
        is_number = FORMULA not in kinds and re.fullmatch(r"0|-?[1-9][0-9]{0,999}", inner)
        return int(inner) if is_number and NUMBER in kinds else normalise(inner)

    def _read_value(self, text: str) -> Term:
        reader = LineReader(text)
        value = reader.value()
        if not reader.is_at_end():
            raise Malformed("there is more text after the meaning", reader.position, len(text))
        for part in values_within(value):
            for name, place, _ in part.features.values() if isinstance(part, Structure) else ():
                if name not in self.nested:
                    raise Malformed(f"no structure of the grammar has a feature `{name}`", *place)
        return self._value(value, {}).term

    def from_python(self, value: object) -> Term:
        """Takes NLTK's own values too: an `Expression`, a `Tree`, a structure or a tuple."""
        if not any(base.__module__.startswith("nltk.") for base in type(value).__mro__):
            if type(value) is tuple and TUPLE in self.meaning_kinds:
                value = (TUPLE, *value)
            return self.reduced(from_python(value))
        if self.meaning == TREE and hasattr(value, "label"):
            return self.read_lf(_tree_text(value))
        return self.read_lf(repr(value) if isinstance(value, dict | list) else str(value))

    def write(
        self,
        term: Term,
        names: Names | None = None,
        *,
        compact: bool = False,
        is_argument: bool = False,
    ) -> str:
        writer = _Writer(self, names or {})
        return writer.tree(term) if self.meaning == TREE else writer.plain(term)

    def write_category(self, term: Term, names: Names | None = None) -> str:
        name, arity = functor(term)
        features = self.features.get(name, ())
        if len(features) != arity:
            return self.write(term, names) if name not in self.features else str(name)
        pairs = [(TYPE, name), *zip(features, arguments(term), strict=True)]
        return _Writer(self, names or {}).structure(pairs).removesuffix("[]")

    def write_nonterminal(self, name: str, arity: int) -> str:
        return name

    def write_words(self, words: Sequence[Term], names: Names | None = None) -> str:
        texts = (self.write(word, names) if type(word) is not str else word for word in words)
        return " ".join(f'"{text}"' if "'" in text else f"'{text}'" for text in texts)

    def write_body(self, parts: Sequence[str]) -> str:
        return " ".join(parts)

    def write_rule(self, head: str, body: str) -> str:
        return f"{head} -> {body}".rstrip()

    def feature_name(self, name: str, arity: int, argument: int) -> str | None:
        features = self.features.get(name, ())
        feature = features[argument - 1] if 0 < argument <= len(features) else None
        return {SLASH: "slash", TREE: "tree"}.get(feature, feature) if feature else None

    def format_edits(
        self, source: Source, clauses: Sequence[Clause], within: Span | None
    ) -> Iterable[tuple[Span, str]]:
        from lrgen.syntax.fcfg.formatting import format_productions

        return format_productions(source, clauses, within)

    def highlights(self, text: str) -> Iterable[tuple[str, int, int]]:
        return ((found.lastgroup or "", *found.span()) for found in _HIGHLIGHT.finditer(text))

    def as_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "categories": [[name, *features] for name, features in self.categories],
            "nested": list(self.nested),
            "booleans": sorted(self.booleans),
            "meaning": self.meaning,
            "meaning_kinds": sorted(self.meaning_kinds),
            "has_features": self.has_features,
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> FeatureNotation:
        rows = [tuple(map(str, row)) for row in stored["categories"]]
        return cls(
            tuple((row[0], row[1:]) for row in rows),
            tuple(map(str, stored["nested"])),
            frozenset(map(str, stored["booleans"])),
            str(stored["meaning"]),
            frozenset(map(str, stored["meaning_kinds"])),
            bool(stored["has_features"]),
        )


def _items(text: str) -> list[str]:
    """The text cut at the commas that stand outside brackets."""
    items, depth, start = [], 0, 0
    for found in re.finditer(r"[()\[\],]", text):
        depth += (found[0] in "([") - (found[0] in ")]")
        if found[0] == "," and depth <= 0:
            items.append(text[start : found.start()])
            start = found.end()
    return [*items, text[start:]]


def _read_tree(text: str, has_features: bool) -> Term:
    """A tree as NLTK prints it. The features in its labels are the grammar's to decide."""
    advice = f"this grammar has no meanings, so a logical form is a tree such as {_EXAMPLE_TREE}"
    parts: list[Term] = []
    above: list[tuple[list[Term], int]] = []
    position = 0
    while found := _TREE_TOKEN.search(text, position):
        position = found.end()
        if not above and (parts or found[1] is None):
            raise Malformed("there is more text after the tree" if parts else advice, *found.span())
        if found[0] == ")":
            node, (parts, _) = tuple(parts), above.pop()
            parts.append(node)
        elif found[1] is None:
            parts.append(normalise(_unquoted(found) if found[2] else found[0]))
        elif not found[1] or len(above) >= limits.NESTING:
            too_deep = f"the tree passes the nesting limit of {limits.NESTING:,} levels"
            raise Malformed(too_deep if found[1] else "a category is missing", *found.span())
        else:
            above.append((parts, found.start()))
            parts = [normalise(found[1].partition("/")[0] if has_features else found[1])]
            position = _end_of_label(text, position)
    if above:
        raise Malformed("this `(` is never closed", above[-1][1], above[-1][1] + 1)
    if not parts:
        raise Malformed(advice, 0, 0)
    return parts[0]


def _unquoted(found: re.Match[str]) -> str:
    try:
        return str(json.loads(found[2]))
    except ValueError:
        return found[2]


def _end_of_label(text: str, position: int) -> int:
    depth = 0
    while found := _LABEL_PART.match(text, position):
        if depth <= 0 and (found[0].isspace() or found[0] in "()"):
            break
        depth += (found[0] == "[") - (found[0] == "]")
        position = found.end()
    return position


def _tree_text(tree: Any) -> str:
    """The text of an NLTK `Tree`. Its own `str` does not quote words that hold brackets."""
    written, stack = [], [tree]
    while stack:
        if hasattr(part := stack.pop(), "label"):
            label = part.label()
            written.append(f"({label!r}" if isinstance(label, dict) else f"({label}")
            stack += [None, *reversed(part)]
        else:
            written.append(")" if part is None else _tree_word(str(part)))
    return " ".join(written)


def _tree_word(word: str) -> str:
    return word if _PLAIN_WORD.fullmatch(word) else json.dumps(word, ensure_ascii=False)


class _Writer:
    def __init__(self, notation: FeatureNotation, names: Names) -> None:
        self._notation = notation
        self._names = names
        self._depth = 0

    def plain(self, term: Term) -> str:
        """As `str` gives a value: with no quotes or angle brackets around it."""
        return write_formula(term, self._other_than_formula)

    def tree(self, whole: Term) -> str:
        written: list[str] = []
        stack: list[Any] = [whole]
        while stack:
            term = stack.pop()
            term = term.revealed() if isinstance(term, Opaque) else term
            if term is None:
                written[-1] += ")"
            elif type(term) is str:
                written.append(_tree_word(term))
            elif type(term) is not tuple or str(term[0])[:1] in "$\\@":
                written.append(self.plain(term))
            else:
                written.append(f"({self.plain(term[0])}" + " " * (len(term) == 1))
                stack += [None, *term[:0:-1]]
        return " ".join(written)

    def structure(self, pairs: Sequence[tuple[str, Term]]) -> str:
        given = {name: term for name, term in pairs if not self._is_missing(term) and name != TREE}
        prefix = self.plain(given.pop(TYPE)) if TYPE in given else ""
        slash = given.pop(SLASH, FALSE)
        inner = ", ".join(
            f"{'+' if term == TRUE else '-'}{name}"
            if term in (TRUE, FALSE)
            else f"{name}={self._value(term, name == self._notation.meaning)}"
            for name, term in sorted(given.items(), key=lambda pair: pair[0])
        )
        if slash == FALSE:
            return f"{prefix}[{inner}]"
        after = self.plain(slash).removesuffix("[]") or "[]"
        return f"{prefix}[{inner}]/{after}" if inner or not prefix else f"{prefix}/{after}"

    def _is_missing(self, term: Term) -> bool:
        return term == UNKNOWN or (type(term) is Var and self._names.get(term, term.name) == "_")

    def _value(self, term: Any, is_meaning: bool) -> str:
        term = term.revealed() if isinstance(term, Opaque) else term
        is_formula = is_meaning and FORMULA in self._notation.meaning_kinds
        if type(term) is str and not is_formula:
            return term if _SYMBOL.fullmatch(term) else repr(term)
        is_bare = type(term) in (int, Var) or (type(term) is tuple and str(term[0])[:1] == "$")
        return self.plain(term) if is_bare and not _is_frozen(term) else f"<{self.plain(term)}>"

    def _other_than_formula(self, term: Any) -> str | None:
        if isinstance(term, Opaque):
            return self.plain(term.revealed())
        if type(term) is Var:
            name = self._names.get(term, term.name)
            is_ready = name[0] in "?_." or re.fullmatch(r"[a-zA-Z]\d*", name)
            return name if is_ready else f"?{name.lower()}"
        if type(term) is not tuple or (term[0] != STRUCTURE and term[0] not in _BRACKETS):
            return None
        if term[0] == CONCATENATION and len(term) == 3:
            *items, last = operands_of(term)
            term = (TUPLE, *items) if last == "" else (CONCATENATION, *items, last)
        if self._depth > limits.RECORD_NESTING:
            raise LimitError(f"a value passes the nesting limit of {limits.RECORD_NESTING} levels")
        self._depth += 1
        if term[0] == STRUCTURE:
            text = self.structure(list(zip(self._notation.nested, term[1:], strict=False)))
        else:
            opening, separator, closing = _BRACKETS[term[0]]
            write = partial(self._value, is_meaning=False) if term[0] == LIST else self.plain
            text = opening + separator.join(map(write, term[1:])) + closing
        self._depth -= 1
        return text


def _is_frozen(term: Term) -> bool:
    return is_variable(term) and functor(term)[0] == NUMBERED_VARIABLE
