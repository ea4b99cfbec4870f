"""An inlay hint after each example, with the sentence that the grammar now gives, or a tick."""

from collections.abc import Iterator, Sequence
from itertools import islice

from lsprotocol import types

from lrgen.diagnostics.examples.comparison import compare
from lrgen.diagnostics.explaining import why_not
from lrgen.ide.example_files import is_confirmed
from lrgen.ide.selection import example_on, line_span
from lrgen.support.errors import LrgenError
from lrgen.support.source import Span
from lrgen.syntax import read_lf
from lrgen.syntax.prolog.literals import normalise
from lrgen.terms import Term
from lrgen_server.markup import shorten
from lrgen_server.server import Server, When
from lrgen_server.view import View

_MOST_HINTS = 500


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_INLAY_HINT, inlay_hints, when=When.ANALYSED)


def inlay_hints(view: View, params: types.InlayHintParams) -> list[types.InlayHint]:
    if view.analysis.tables is None or view.grammar.start is None:
        return []
    return [
        types.InlayHint(view.places.position(view.source, end), label, padding_left=True)
        for label, end in islice(_labels(view, view.span(params.range)), _MOST_HINTS)
    ]


def _labels(view: View, shown: Span) -> Iterator[tuple[str, int]]:
    """Each with its offset."""
    if view.layout:
        for each in view.layout.examples:
            if shown.start <= each.lf.end and each.span.start <= shown.end:
                yield _label(view, each.lf.text, each.expected), each.lf.end
        return
    for number in range(shown.line, shown.source.position(shown.end)[0] + 1):
        line = line_span(shown.source, number)
        if example := example_on(line):
            is_as_written = is_confirmed(view.analysis.compilation, line)
            yield "✓" if is_as_written else _label(view, example.lf), line.end


def _label(view: View, text: str, expected: Sequence[Span] = ()) -> str:
    compilation = view.analysis.compilation
    try:
        lf = read_lf(text, compilation.program.operators)
        sentences = list(islice(compilation.generator.sentences(lf), len(expected) + 2))
        if not sentences:
            return _failure(view, lf)
    except LrgenError as error:
        return shorten(f"✗ {error}")
    written = [normalise(each.text) for each in expected]
    if written and not compare(compilation, text, written).missing:
        return "✓ (and more)" if len(sentences) > len(set(written)) else "✓"
    return f"→ {shorten(sentences[0])}{' (and more)' if sentences[1:] else ''}"


def _failure(view: View, lf: Term) -> str:
    """A diagnostic gives the reason, except while the grammar has errors."""
    if not view.analysis.errors:
        return "✗ no sentence"
    compilation = view.analysis.compilation
    cause = why_not(compilation.generator, lf, compilation.normal, compilation.inverted)
    return shorten(f"✗ no sentence: {cause.message}")
