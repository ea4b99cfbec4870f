"""Finding the stretch of source to mark, and quoting it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from lrgen.support.diagnostic import Diagnostic
from lrgen.support.source import Source, Span
from lrgen.syntax import Clause, Program
from lrgen.terms import Term, TermPath

FEW = 5
_QUOTED_CHARACTERS = 60

T = TypeVar("T")


class RuleUse(NamedTuple):
    """A rule of the normal form. `name` picks the member if it stands for a lexical class."""

    rule: int
    name: Term | None = None


def each_or_once(places: Sequence[T], report: Callable[[T], Diagnostic]) -> Iterator[Diagnostic]:
    """One fault in many places, as in a generated lexicon, is reported at the first alone."""
    if len(places) <= FEW:
        yield from map(report, places)
    else:
        first = report(places[0])
        others = f"The same holds in {len(places) - 1:,} more places."
        yield replace(first, message=f"{first.message}\n{others}")


def quoted(span: Span) -> str:
    text = " ".join(span.text.split())
    return f"`{text}`" if len(text) <= _QUOTED_CHARACTERS else f"`{text[:_QUOTED_CHARACTERS]}...`"


def listed(items: Sequence[str], conjunction: str = "and") -> str:
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if len(items) > 1 else items[0]


def clause_at(program: Program, span: Span) -> Clause | None:
    for clauses in (program.clauses, program.directives):
        for clause in clauses:
            if clause.start <= span.start < clause.end and clause.source is span.source:
                return clause
    return None


def path_of(clause: Clause, span: Span) -> TermPath:
    """The smallest subterm that covers the span."""
    path = clause.path_at(span.start)
    while path and clause.span_at(path).end < span.end:
        path = path[:-1]
    return path


def line_on_top(source: Source, line: str) -> tuple[Span, str]:
    """The edit that adds a first line, or a second one after a shebang."""
    shebang = re.match(r"\ufeff?(?:#![^\r\n]*+(?:\r\n|\r|\n))?", source.text)
    at = shebang.end() if shebang else 0
    return Span(source, at, at), line + source.line_break
