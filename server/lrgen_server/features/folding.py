"""Folding: the clauses of one predicate, a clause of several lines, and a block of comments."""

from collections.abc import Iterator

from lsprotocol import types

from lrgen.ide.layout import FileLayout
from lrgen.ide.outline import outline
from lrgen.support.source import Span
from lrgen_server.server import Server, When
from lrgen_server.view import View

_MOST_RANGES = 1_000


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_FOLDING_RANGE, folding_ranges, when=When.IN_TURN)


def folding_ranges(view: View, _: types.FoldingRangeParams) -> list[types.FoldingRange]:
    layout = view.layout
    if layout is None:
        return []
    text = layout.source.text
    long_clauses = (
        each.span
        for each in (*layout.directives, *layout.clauses)
        if text.find("\n", each.start, each.end) > 0 or text.find("\r", each.start, each.end) > 0
    )
    runs = (run.span for run in outline(view.grammar, layout.source) if len(run.clauses) > 1)
    code = (*runs, *long_clauses)
    comments = [(*lines, types.FoldingRangeKind.Comment) for lines in _comment_blocks(layout)]
    # Editors fold one range a line, so the first and largest is kept.
    by_line: dict[int, types.FoldingRange] = {}
    for first, last, kind in (*((*_lines(each), None) for each in code), *comments):
        if last > first and first not in by_line and len(by_line) < _MOST_RANGES:
            by_line[first] = types.FoldingRange(first, last, kind=kind)
    return [by_line[line] for line in sorted(by_line)]


def _comment_blocks(layout: FileLayout) -> Iterator[tuple[int, int]]:
    block: tuple[int, int] | None = None
    for comment in layout.comments():
        first, last = _lines(comment)
        if layout.source.text[layout.source.line_starts[first] : comment.start].strip():
            continue
        if block and block[1] + 1 < first:
            yield block
            block = None
        block = block[0] if block else first, last
    if block:
        yield block


def _lines(span: Span) -> tuple[int, int]:
    return span.line - 1, span.source.position(span.end)[0] - 1
