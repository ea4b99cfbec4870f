"""The comments that speak to lrgen: hints and inline examples.

They start with `%` in Prolog and with `#` in NLTK's notation.
"""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter

from lrgen.support.source import Span
from lrgen.syntax.clause import Clause
from lrgen.syntax.decoding import normalise

_HINT = re.compile(r"[%#]++\s*+lrgen\s*+:\s*+(\S*+)\s*+((?:\s*+[^\s%#]\S*+)*+)")
_EXAMPLE = re.compile(r"[%#](?:\?(?![-?])|=(1)?(?!\S))\s*+((?:\s*+\S++)*+)")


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
    first: Span | None = None
    """The expected sentence on a `%=1` line, which must be the first."""


def read_comments(
    comments: Iterable[Span], clauses: Sequence[Clause]
) -> tuple[list[Hint], list[InlineExample]]:
    """`comments` are from one file, and `clauses` all its clauses and directives, in order."""
    hints = []
    examples: list[InlineExample] = []
    for span in comments:
        source = span.source
        if found := _HINT.match(source.text, span.start, span.end):
            argument = Span(source, *found.span(2))
            trails = _trailed(span, clauses)
            hints.append(Hint(found[1], normalise(argument.text), span, argument, trails))
        elif found := _EXAMPLE.match(source.text, span.start, span.end):
            content = Span(source, *found.span(2))
            if span.text[1] == "?":
                if content.text:
                    examples.append(InlineExample(content, (), span))
            elif examples and source.text[examples[-1].span.end : span.start].isspace():
                last = examples.pop()
                whole = Span(source, last.span.start, span.end)
                first = content if found[1] else last.first
                examples.append(InlineExample(last.lf, (*last.expected, content), whole, first))
    return hints, examples


def last_before(offset: int, places: Sequence[Clause | Span]) -> Clause | Span | None:
    index = bisect_right(places, offset, key=attrgetter("start"))
    return places[index - 1] if index else None


def _trailed(comment: Span, clauses: Sequence[Clause]) -> Clause | None:
    clause = last_before(comment.start, clauses)
    if not isinstance(clause, Clause):
        return None
    between = comment.source.text[clause.end : comment.start]
    return None if "\n" in between or "\r" in between else clause
