"""Reads a grammar file into a program, with a clause for each alternative of each production."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from lrgen.support.cancellation import checkpoint
from lrgen.support.diagnostic import Diagnostic, Fix, Severity
from lrgen.support.source import Source, Span
from lrgen.support.spelling import nearest
from lrgen.syntax.clause import Clause, Shape, abstracted
from lrgen.syntax.comments import Hint, read_comments
from lrgen.syntax.fcfg.formulas import CONNECTIVES, Malformed, Written, compound, leaf
from lrgen.syntax.fcfg.misspellings import misspellings
from lrgen.syntax.fcfg.notation import (
    FORMULA,
    NESTED_TUPLE,
    NUMBER,
    TREE,
    FeatureNotation,
)
from lrgen.syntax.fcfg.productions import (
    FALSE,
    LIST,
    SET,
    TRUE,
    TYPE,
    UNION,
    Collection,
    Formula,
    LineReader,
    Production,
    Structure,
    Value,
    categories_of,
    features_of,
    values_within,
)
from lrgen.syntax.notation import Program
from lrgen.terms import CONS, NIL, Term, TermPath, Var, variables
from lrgen.terms.beta import CONCATENATION, STRUCTURE, TUPLE

_REMEMBERED_LINES = 50_000

_LINE = re.compile(r"[^\S\r\n]*+(#[^\r\n]*+|(?:\\[^\S\r\n]*+(?:\r\n?|\n|\Z)|[^\r\n])++)")
_CONTINUATION = re.compile(r"\\(?=[^\S\r\n]*+(?:[\r\n]|\Z))")
_DIRECTIVE = re.compile(r"%\s*+(\w*+)\s*+")
_HAS_FEATURES = re.compile(r"^[^#'\"\r\n]*?\w\[", re.MULTILINE)
_FIXED = CONNECTIVES | {"-->", ",", CONS, NIL, TUPLE, CONCATENATION, STRUCTURE, LIST, SET, UNION}


class ProductionLine(NamedTuple):
    start: int
    """Places in the production count from here."""
    production: Production


class FeatureClause(Clause):
    """One alternative of a production. Its span is the whole production's."""

    __slots__ = ("_written", "production")

    def __init__(self, source: Source, line: ProductionLine, alternative: _Alternative) -> None:
        self.source = source
        self.start, self.production = line
        self.end = line.start + line.production.end
        self.shape, self.constants, self._written = alternative

    @property
    def text(self) -> str:
        if len(self.production.alternatives) == 1:
            return _unbroken(self.span.text)
        body = "" if self._written.parts[1].term == NIL else self.span_at((2,)).text
        return _unbroken(f"{self.span_at((1,)).text} -> {body}")

    def span_at(self, path: TermPath) -> Span:
        written = self._written_at(path)
        return Span(self.source, self.start + written.start, self.start + written.end)

    def name_span_at(self, path: TermPath) -> Span:
        start, end = self._written_at(path).name
        return Span(self.source, self.start + start, self.start + end)

    def path_at(self, offset: int) -> TermPath:
        path: list[int] = []
        parts = self._written.parts
        while numbers := [
            number
            for number, part in enumerate(parts, 1)
            if part.start <= offset - self.start < part.end
        ]:
            path.append(numbers[0])
            parts = parts[numbers[0] - 1].parts
        return tuple(path)

    def _written_at(self, path: TermPath) -> Written:
        """What the author left out, such as a missing feature, has an empty place."""
        written = self._written
        for number in path:
            if not 1 <= number <= len(written.parts):
                break
            if (part := written.parts[number - 1]).start == part.end:
                break
            written = part
        return written


class _Alternative(NamedTuple):
    shape: Shape
    constants: tuple[Term, ...]
    written: Written


@dataclass
class FileLines:
    """The lines of a file, sorted by kind."""

    source: Source
    has_features: bool
    productions: list[ProductionLine] = field(default_factory=list)
    comments: list[Span] = field(default_factory=list)
    start: Span | None = None
    """The category of `% start`."""
    errors: list[Diagnostic] = field(default_factory=list)
    broken: list[Span] = field(default_factory=list)


def read_grammar(source: Source) -> Program:
    lines = read_lines(source)
    meaning_hints = [
        hint for hint in read_comments(lines.comments, ())[0] if hint.name in ("meaning", "start")
    ]
    start = lines.start or _first_head(lines)
    notation = _Survey(lines).notation(meaning_hints, start)
    lines.errors += misspellings(source, lines.productions, lines.broken, notation.meaning)
    clauses = [
        FeatureClause(source, line, alternative)
        for line in lines.productions
        for alternative in _alternatives(line.production, notation)
    ]
    hints, examples = read_comments(lines.comments, clauses)
    return Program(
        main=source,
        sources=(source,),
        clauses=tuple(clauses),
        directives=(),
        notation=notation,
        hints=tuple(hints),
        inline_examples=tuple(examples),
        errors=tuple(sorted(lines.errors, key=lambda error: error.span.start)),
        broken=tuple(lines.broken),
        missing=(),
        start=Hint("start", _unbroken(start.text), start, start, None) if start else None,
    )


def read_lines(source: Source) -> FileLines:
    """A fault costs its own line alone."""
    is_plain = source.path.suffix.lower() == ".cfg" and not _HAS_FEATURES.search(source.text)
    lines = FileLines(source, not is_plain)
    for count, found in enumerate(_LINE.finditer(source.text)):
        if not count & 255:
            checkpoint()
        text, start = _unbroken(found[1]), found.start(1)
        span = Span(source, start, start + len(found[1].rstrip()))
        try:
            if text.startswith("#"):
                lines.comments.append(span)
                continue
            if text.startswith("%"):
                end = _read_directive(lines, text, start)
            elif text:
                production = _production(text, lines.has_features)
                lines.productions.append(ProductionLine(start, production))
                end = production.end
            else:
                continue
            if (comment := text.find("#", end)) >= 0:
                lines.comments.append(Span(source, start + comment, span.end))
        except Malformed as fault:
            lines.errors.append(_syntax_error(span, fault))
            lines.broken.append(span)
    return lines


def _unbroken(text: str) -> str:
    return (_CONTINUATION.sub(" ", text) if "\\" in text else text).rstrip()


@lru_cache(_REMEMBERED_LINES)
def _production(text: str, has_features: bool) -> Production:
    return LineReader(text, has_features=has_features).production()


def _read_directive(lines: FileLines, text: str, start: int) -> int:
    """Returns where the directive ends."""
    found = _DIRECTIVE.match(text)
    assert found
    if found[1] != "start":
        if nearest(found[1], ["start"]):
            raise Malformed("the only directive is `% start`", *found.span(1), mended="start")
        raise Malformed("the only directive is `% start`; a comment starts with `#`", 0, 1, "#")
    reader = LineReader(text, has_features=lines.has_features)
    reader.position = found.end()
    category = reader.category()
    if not reader.is_at_end():
        raise Malformed("`% start` takes one category", reader.position, len(text))
    lines.start = Span(lines.source, start + category.start, start + category.end)
    return category.end


def _syntax_error(line: Span, fault: Malformed) -> Diagnostic:
    end = min(line.start + fault.end, line.end)
    span = Span(line.source, min(line.start + fault.start, end - 1), end)
    fixes: tuple[Fix, ...] = ()
    if (mended := fault.mended) is not None:
        title = f"Write `{mended.strip()}`" if mended.strip() else "Remove it"
        fixes = (Fix(title, ((span, mended),)),)
    return Diagnostic("syntax-error", Severity.ERROR, span, fault.message, fixes=fixes)


def _first_head(lines: FileLines) -> Span | None:
    """If the first production is broken, just its name."""
    if not lines.productions:
        return None
    start, production = lines.productions[0]
    for line in lines.broken:
        if line.start < start and "->" in line.text and (name := re.match(r"\w+", line.text)):
            return Span(line.source, line.start, line.start + name.end())
    return Span(lines.source, start + production.head.start, start + production.head.end)


class _Survey:
    """Finds out which features each category has anywhere in the file, and which is the meaning."""

    def __init__(self, lines: FileLines) -> None:
        self._lines = lines
        self._features: dict[str, dict[str, None]] = {}
        self._nested: dict[str, None] = {}
        self._booleans: set[str] = set()
        for line in lines.productions:
            for category in categories_of(line.production):
                self._note(category)

    def _note(self, category: Structure) -> None:
        own = self._features.setdefault(category.name, {})
        for structure in values_within(category):
            for name, _, value in features_of(structure):
                if name != TYPE or structure is not category:
                    (own if structure is category else self._nested)[name] = None
                if isinstance(value, Written) and value.term in (TRUE, FALSE):
                    self._booleans.add(name)

    def notation(self, hints: Sequence[Hint], start: Span | None) -> FeatureNotation:
        meaning = self._meaning_feature(hints, start)
        values = list(self._meaning_values(meaning)) if meaning else []
        dropped = meaning if self._reports_unread(values) else None
        if meaning is None or dropped:
            meaning, values = TREE, []
        categories = []
        for name, features in self._features.items():
            others = [feature for feature in features if feature not in (meaning, dropped)]
            has_meaning = meaning in features or meaning == TREE
            categories.append((name, (*others, *[meaning] * has_meaning)))
        return FeatureNotation(
            tuple(categories),
            tuple(self._nested),
            frozenset(self._booleans),
            meaning,
            frozenset(kind for _, value in values for kind in _kinds(value)),
            self._lines.has_features,
        )

    def _meaning_feature(self, hints: Sequence[Hint], start: Span | None) -> str | None:
        text = next((hint.argument for hint in hints if hint.name == "start"), None)
        reader = LineReader(text or (start.text if start else ""))
        try:
            features = self._features.get(reader.category().name, {})
        except Malformed:
            features = {}
        if not features and self._lines.broken:
            # The start's productions may be among the broken, and must not take the meanings along.
            features = {name: None for own in self._features.values() for name in own}
        for hint in hints:
            if hint.name == "meaning" and hint.argument:
                if hint.argument in features:
                    return hint.argument
                near = nearest(hint.argument, features)
                problem = f"the start category has no feature `{hint.argument}`"
                message = problem + (f"; did you mean `{near}`?" if near else "")
                place = hint.argument_span
                self._lines.errors.append(
                    Diagnostic("invalid-hint", Severity.ERROR, place, message)
                )
        return next((name for name in features if name.lower() == "sem"), None)

    def _meaning_values(self, meaning: str) -> Iterator[tuple[int, Value]]:
        """The values of the meaning feature, and of those that feed it, by their lines' starts."""
        found = {meaning}
        rules = [line.production for line in self._lines.productions]
        rules = [rule for rule in rules if len(list(categories_of(rule))) > 1]
        known = 0
        while known < len(found):
            known = len(found)
            for rule in rules:
                head, *body = map(features_of, categories_of(rule))
                wanted = {v for name, _, value in head if name in found for v in _variables(value)}
                for name, _, value in (feature for features in body for feature in features):
                    if not wanted.isdisjoint(_variables(value)):
                        found.add(name)
        for start, production in self._lines.productions:
            for category in categories_of(production):
                for name, _, whole in features_of(category):
                    if name in found:
                        yield from ((start, value) for value in values_within(whole))

    def _reports_unread(self, values: Sequence[tuple[int, Value]]) -> bool:
        unread = [(start, value, what) for start, value in values if (what := _unread(value))]
        if not unread:
            return False
        start, value, _ = unread[0]
        what = " or ".join(dict.fromkeys(what for _, _, what in unread))
        message = (
            f"lrgen does not read {what}.\n"
            "The grammar works as one with no meanings: its logical forms are parse trees."
        )
        span = Span(self._lines.source, start + value.start, start + value.end)
        self._lines.errors.append(Diagnostic("unread-meaning", Severity.WARNING, span, message))
        return True


def _variables(whole: Value) -> Iterator[Var]:
    for value in values_within(whole):
        if isinstance(value, Written | Formula):
            yield from variables((value.written if isinstance(value, Formula) else value).term)


def _unread(value: Value) -> str | None:
    if isinstance(value, Collection) and value.functor in (SET, UNION):
        return "sets within meanings"
    return value.unread if isinstance(value, Formula) else None


def _kinds(value: Value) -> Iterator[str]:
    if isinstance(value, Collection):
        yield LIST if value.functor == LIST else TUPLE
        is_flat = all(
            isinstance(item, Written) and not variables(item.term) for item in value.items
        )
        if value.functor == TUPLE and not is_flat:
            yield NESTED_TUPLE
    elif not isinstance(value, Written):
        yield FORMULA if isinstance(value, Formula) else STRUCTURE
    elif type(value.term) is int:
        yield NUMBER


@lru_cache(_REMEMBERED_LINES)
def _alternatives(production: Production, notation: FeatureNotation) -> list[_Alternative]:
    clauses = (_clause(production, symbols, notation) for symbols in production.alternatives)
    return [_Alternative(*abstracted(clause.term, _FIXED), clause) for clause in clauses]


def _clause(
    production: Production, symbols: Sequence[Structure | Written], notation: FeatureNotation
) -> Written:
    """`Head --> Body`. With no meanings, the head builds its tree from those of the body."""
    head, has_trees = production.head, notation.meaning == TREE
    parts, subtrees = [], []
    for symbol in symbols:
        nowhere = (symbol.end, symbol.end)
        if isinstance(symbol, Written):
            place = (symbol.start, symbol.end)
            parts.append(compound(CONS, [symbol, leaf(NIL, *nowhere)], *place, place))
            subtrees.append(leaf(symbol.term, *nowhere))
        else:
            subtrees.append(leaf(Var(f"?{symbol.name.lower()}"), *nowhere))
            parts.append(notation.category_term(symbol, subtrees[-1] if has_trees else None))
    tree = compound(head.name, subtrees, head.end, head.end, (head.end, head.end))
    body = parts.pop() if parts else leaf(NIL, *production.arrow)
    for part in reversed(parts):
        body = compound(",", [part, body], part.start, body.end, (part.end, body.start))
    left = notation.category_term(head, tree if has_trees else None)
    return compound("-->", [left, body], 0, production.end, production.arrow)
