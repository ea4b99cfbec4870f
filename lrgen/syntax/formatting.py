"""What formatting is in every notation: one edit a clause, laid out a group at a time."""

import re
from collections.abc import Callable, Iterator, Sequence

from lrgen.support.source import Source, Span
from lrgen.syntax.clause import Clause

LINE_WIDTH = 100
INDENT = 4
WIDEST_ALIGNED_HEAD = 60

_LINE_BREAK = re.compile(r"\r\n|\r|\n")
_BLANK_LINE = re.compile(r"(?>\r\n|\r|\n)[^\S\r\n]*+[\r\n]")
_TRAILING_SPACE = re.compile(r"[ \t]++(?=[\r\n])")


def edits_by_group(
    source: Source,
    clauses: Sequence[Clause],
    within: Span | None,
    texts_of: Callable[[Sequence[Clause]], list[str]],
) -> Iterator[tuple[Span, str]]:
    """The edits, in order, within any range. A group is a run of clauses with no blank line."""
    for group in _groups(source, clauses):
        if within is None or _overlaps(group[0].start, group[-1].end, within):
            for clause, text in zip(group, texts_of(group), strict=True):
                if within is None or _overlaps(clause.start, clause.end, within):
                    span, text = _with_margins(clause, text, clause is clauses[-1])
                    if span.text != text:
                        yield span, text


def _overlaps(start: int, end: int, within: Span) -> bool:
    if within.start == within.end:
        return start <= within.start <= end
    return start < within.end and within.start < end


def _groups(source: Source, clauses: Sequence[Clause]) -> Iterator[list[Clause]]:
    group: list[Clause] = []
    for clause in clauses:
        if group and _BLANK_LINE.search(source.text, group[-1].end, clause.start):
            yield group
            group = []
        group.append(clause)
    if group:
        yield group


def _with_margins(clause: Clause, text: str, is_last: bool) -> tuple[Span, str]:
    """Starts the clause at the margin, on a line of its own, and ends that line cleanly."""
    source, start, end = clause.source, clause.start, clause.end
    while start and source.text[start - 1] in " \t\xa0":
        start -= 1
    if source.text[start - 1 : start] == ".":
        text = source.line_break + text
    elif start and source.text[start - 1] not in "\r\n":
        start = clause.start
    if is_last and not source.text[end:].strip():
        last_break = _LINE_BREAK.search(source.text, end)
        text += last_break[0] if last_break else source.line_break
        end = len(source.text)
    elif trailing := _TRAILING_SPACE.match(source.text, end):
        end = trailing.end()
    return Span(source, start, end), text
