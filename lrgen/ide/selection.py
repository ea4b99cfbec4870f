"""What an author means by a selection or a cursor: a term, a rule or a sentence."""

import re
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from unicodedata import category

from lrgen.ide.dialects import COMPOUND, Dialect
from lrgen.ide.layout import FileLayout
from lrgen.support.errors import LrgenError
from lrgen.support.source import Source, Span
from lrgen.syntax import Clause, ExampleLine, InlineExample, Notation, read_examples

_LONE_LETTER = re.compile(r"\b\w\b")


@dataclass(frozen=True)
class Selection:
    """Several readings may hold: a single word is both a term and a sentence."""

    term: str | None = None
    """The text of a logical form or a goal."""
    rule: Clause | None = None
    sentence: str | None = None
    example: InlineExample | None = None
    """The inline example whose logical form is `term`."""


def select_in_grammar(layout: FileLayout, span: Span) -> Selection:
    dialect = layout.dialect
    if _is_block_cursor(span):
        at_cursor = select_in_grammar(layout, Span(span.source, span.start, span.start))
        if at_cursor != Selection() or not _LONE_LETTER.match(span.source.text, span.start):
            return at_cursor
    span = _trimmed(span)
    if (example := layout.example_at(span.start)) and (found := _in_example(example, span)):
        return found
    clause = layout.clause_at(span.start)
    is_rule = clause is not None and clause not in layout.directives
    if not span.text:
        comment = layout.comment_at(span.start)
        if comment and (terms := dialect.terms_in(comment)):
            holding = (term for term in terms if term.start <= span.start <= term.end)
            return Selection(next(holding, terms[0]).text)
        return Selection(rule=clause if is_rule else None)
    if clause and is_rule and _is_rule_selected(clause, span, dialect):
        return Selection(rule=clause)
    return _from_text(span, dialect)


def select_in_examples(span: Span, dialect: Dialect) -> Selection:
    span = Span(span.source, span.start, span.start) if _is_block_cursor(span) else _trimmed(span)
    line = line_span(span.source, span.line)
    example = example_on(line, dialect.notation)
    if example and (not span.text or (span.start == line.start and span.end >= line.end)):
        return Selection(example.lf, sentence=next(iter(example.sentences or ()), None))
    return _from_text(span, dialect) if span.text else Selection()


def line_span(source: Source, number: int) -> Span:
    """A line, counted from 1, without the white space around it."""
    start = source.line_starts[number - 1]
    return _trimmed(Span(source, start, start + len(source.line(number))))


def example_on(line: Span, notation: Notation) -> ExampleLine | None:
    data, name = BytesIO(line.text.encode(errors="replace")), line.source.path.name
    with suppress(LrgenError):
        found = read_examples(data, name, notation)
        return next((example for example in found if not example.error), None)
    return None


def _is_block_cursor(span: Span) -> bool:
    """Helix and Kakoune have no empty selection: their cursor is a range of one character."""
    text = span.text
    return text == "\r\n" or (bool(text) and all(category(mark)[0] == "M" for mark in text[1:]))


def _in_example(example: InlineExample, span: Span) -> Selection | None:
    """None if only a part of the logical form or of a sentence is selected."""
    for sentence in example.expected:
        if sentence.line == span.line and _is_whole(span, sentence):
            return Selection(example.lf.text, sentence=sentence.text, example=example)
    if example.lf.line == span.line and _is_whole(span, example.lf):
        return Selection(example.lf.text, example=example)
    return None


def _is_whole(span: Span, part: Span) -> bool:
    return not span.text or (span.start <= part.start and part.end <= span.end)


def _is_rule_selected(clause: Clause, span: Span, dialect: Dialect) -> bool:
    if span.start == clause.start and span.end >= clause.end - 1:
        return True
    neck = clause.name_span_at(())
    is_code = span.end <= clause.end and dialect.notation.comment not in span.source.line(span.line)
    return span.start <= neck.start < span.end or (is_code and not dialect.reads(span.text))


def _from_text(span: Span, dialect: Dialect) -> Selection:
    text = dialect.comment_marks.sub("", span.text).strip()
    if dialect.reads(text):
        return Selection(text, sentence=None if "(" in text else text)
    if terms := dialect.terms_in(span):
        return Selection(terms[0].text)
    return Selection(text) if COMPOUND.search(text) else Selection(sentence=text or None)


def _trimmed(span: Span) -> Span:
    text = span.text
    start = span.start + len(text) - len(text.lstrip().lstrip("\ufeff"))
    return Span(span.source, start, max(start, span.start + len(text.rstrip())))
