"""The source files, coloured, and cut down to the lines that matter most if they are long."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain, groupby
from typing import NamedTuple

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.support.source import Source, Span
from lrgen.syntax import Notation, Program
from lrgen.tools.report.graph import clipped

_WIDTH = 500
_MEMBERS = 20
_LINES_OF_SPAN = 20


class Line(NamedTuple):
    source: Source
    number: int

    @staticmethod
    def of(span: Span) -> "Line":
        return Line(span.source, span.line)


class Token(NamedTuple):
    style: str | None
    text: str


class LineRun(NamedTuple):
    """Neighbouring lines, which are either all shown or all left out."""

    numbers: list[int]
    tokens: list[list[Token]]
    """Those of each line; empty if the lines are left out."""


def choose_lines(
    program: Program, normal: NormalForm | None, wanted: Iterable[Span], limit: int
) -> set[Line]:
    """The wanted places come first, and the later members of a large lexical class never."""
    everything = [Line(source, number) for source in program.sources for number in _numbers(source)]
    if len(everything) <= limit:
        return set(everything)
    classes = normal.class_entries.values() if normal else ()
    later = (clause for entry in classes for clause in list(entry.clauses.values())[_MEMBERS:])
    repetitive = {line for clause in later for line in _lines_of(clause.span)}
    rest = (line for line in everything if line not in repetitive)
    chosen: set[Line] = set()
    for line in chain(chain.from_iterable(map(_lines_of, wanted)), rest):
        if line.source in program.sources and len(chosen) < limit:
            chosen.add(line)
    return chosen


def runs_of(source: Source, chosen: Collection[Line], notation: Notation) -> Iterator[LineRun]:
    for is_shown, group in groupby(_numbers(source), lambda number: Line(source, number) in chosen):
        numbers = list(group)
        lines = (clipped(source.line(number), _WIDTH) for number in numbers)
        yield LineRun(numbers, _coloured("\n".join(lines), notation) if is_shown else [])


def _numbers(source: Source) -> range:
    starts = source.line_starts
    ends_with_break = len(starts) > 1 and starts[-1] == len(source.text)
    return range(1, len(starts) + 1 - ends_with_break)


def _lines_of(span: Span) -> list[Line]:
    last = min(span.source.position(span.end)[0], _numbers(span.source)[-1])
    return [Line(span.source, number) for number in range(span.line, last + 1)[:_LINES_OF_SPAN]]


def _coloured(text: str, notation: Notation) -> list[list[Token]]:
    lines: list[list[Token]] = [[]]
    for style, part in _tokens(text, notation):
        first, *others = part.split("\n")
        lines[-1].append(Token(style, first))
        lines += ([Token(style, text)] for text in others)
    return lines


def _tokens(text: str, notation: Notation) -> Iterator[Token]:
    end = 0
    for style, start, stop in notation.highlights(text):
        yield Token(None, text[end:start])
        yield Token(style, text[start:stop])
        end = stop
    yield Token(None, text[end:])
