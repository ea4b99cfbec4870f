"""The comments that speak to lrgen: hints and inline examples."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter

from lrgen.support.source import Source, Span
from lrgen.syntax.clause import Clause
from lrgen.syntax.prolog.literals import normalise
from lrgen.syntax.prolog.tokens import lexer_for

_CANDIDATE = re.compile(r"%(?:[^\S\r\n]*+lrgen\s*+:|[?=])")
_HINT = re.compile(r"%++\s*+lrgen\s*+:\s*+(\S*+)\s*+((?:\s*+[^\s%]\S*+)*+)")
_EXAMPLE = re.compile(r"%(?:\?(?![-?])|=(?!\S))\s*+((?:\s*+\S++)*+)")


@dataclass(frozen=True)
class Hint:
    """A comment `% lrgen: NAME ARGUMENT`."""

    name: str
    argument: str
    span: Span
    argument_span: Span
    trails: Clause | None
    """The clause that the comment stands in, or follows on the same line."""


@dataclass(frozen=True)
class InlineExample:
    """A `%?` line with its logical form, and the sentences on the `%=` lines after it."""

    lf: Span
    expected: tuple[Span, ...]
    span: Span


def read_comments(
    source: Source, clauses: Sequence[Clause], broken: Sequence[Span]
) -> tuple[list[Hint], list[InlineExample]]:
    """`clauses` are all that the file holds, directives too, in order."""
    hints = []
    examples: list[InlineExample] = []
    for span in _comments(source, clauses, broken):
        if found := _HINT.match(source.text, span.start, span.end):
            argument = Span(source, *found.span(2))
            trails = _trailed(span, clauses)
            hints.append(Hint(found[1], normalise(argument.text), span, argument, trails))
        elif found := _EXAMPLE.match(source.text, span.start, span.end):
            content = Span(source, *found.span(1))
            if span.text[1] == "?":
                if content.text:
                    examples.append(InlineExample(content, (), span))
            elif examples and source.text[examples[-1].span.end : span.start].isspace():
                last = examples.pop()
                whole = Span(source, last.span.start, span.end)
                examples.append(InlineExample(last.lf, (*last.expected, content), whole))
    return hints, examples


def _comments(source: Source, clauses: Sequence[Clause], broken: Sequence[Span]) -> Iterator[Span]:
    """The line comments that may matter. Only the text just before each is cut into tokens."""
    pattern = lexer_for(source.text).token
    position = 0
    for candidate in _CANDIDATE.finditer(source.text):
        at = candidate.start()
        if at < position:
            continue
        for place in (_last_before(at, clauses), _last_before(at, broken)):
            if place is not None:
                position = max(position, place.end if place.end <= at else place.start)
        for token in pattern.finditer(source.text, position):
            position = token.end()
            if position > at:
                if token[1][0] == "%":
                    yield Span(source, *token.span(1))
                break


def _last_before(offset: int, places: Sequence[Clause | Span]) -> Clause | Span | None:
    index = bisect_right(places, offset, key=attrgetter("start"))
    return places[index - 1] if index else None


def _trailed(comment: Span, clauses: Sequence[Clause]) -> Clause | None:
    clause = _last_before(comment.start, clauses)
    if not isinstance(clause, Clause):
        return None
    between = comment.source.text[clause.end : comment.start]
    return None if "\n" in between or "\r" in between else clause
