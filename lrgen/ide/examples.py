"""What the grammar makes of each example: its sentence, a tick, or the failure."""

from collections.abc import Iterator, Sequence
from itertools import islice

from lrgen.diagnostics.codes import example_failed
from lrgen.diagnostics.examples.comparison import Comparison, compare
from lrgen.diagnostics.examples.faults import quick_fixes
from lrgen.diagnostics.explaining import why_not
from lrgen.ide.analysis import Analysis, View
from lrgen.ide.markup import shorten
from lrgen.ide.selection import example_on, line_span
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import checkpoint
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.errors import LrgenError
from lrgen.support.source import Source, Span
from lrgen.syntax import normalise
from lrgen.terms import Term
from lrgen.tools.testing.suite import examples_in, run
from lrgen.tools.testing.text_files import TextFile

_MOST_HINTS = 500
_MOST_FAILING_LINES = 200


def inlay_hints(view: View, shown: Span) -> list[tuple[str, int]]:
    """A label for each example, with the offset where it goes."""
    if view.analysis.tables is None or view.grammar.start is None:
        return []
    return list(islice(_labels(view, shown), _MOST_HINTS))


def run_examples(analysis: Analysis, file: Source) -> list[Diagnostic]:
    """The lines that `lrgen test` would fail. None is run while the grammar has errors."""
    if analysis.errors or analysis.tables is None:
        return []
    return list(islice(_failing_lines(analysis.compilation, file), _MOST_FAILING_LINES))


def _labels(view: View, shown: Span) -> Iterator[tuple[str, int]]:
    if view.layout:
        for inline in view.layout.examples:
            if shown.start <= inline.lf.end and inline.span.start <= shown.end:
                yield _label(view, inline.lf.text, inline.expected), inline.lf.end
        return
    for number in range(shown.line, shown.source.position(shown.end)[0] + 1):
        line = line_span(shown.source, number)
        if example := example_on(line):
            is_as_written = _is_confirmed(view.compilation, line)
            yield "✓" if is_as_written else _label(view, example.lf), line.end


def _label(view: View, text: str, expected: Sequence[Span] = ()) -> str:
    compilation = view.compilation
    try:
        lf = compilation.program.notation.read_lf(text)
        sentences = list(islice(compilation.generator.sentences(lf), len(expected) + 2))
        if not sentences:
            return _no_sentence(view, lf)
    except LrgenError as error:
        return shorten(f"✗ {error}")
    written = [normalise(sentence.text) for sentence in expected]
    if written and not compare(compilation, text, written).missing:
        return "✓ (and more)" if len(sentences) > len(set(written)) else "✓"
    return f"→ {shorten(view.written(sentences[0]))}{' (and more)' if sentences[1:] else ''}"


def _no_sentence(view: View, lf: Term) -> str:
    """A diagnostic gives the reason, except while the grammar has errors."""
    if not view.analysis.errors:
        return "✗ no sentence"
    compilation = view.compilation
    cause = why_not(compilation.generator, lf, compilation.normal, compilation.inverted)
    return shorten(f"✗ no sentence: {cause.message}")


def _failing_lines(compilation: Compilation, file: Source) -> Iterator[Diagnostic]:
    for number in range(1, len(file.line_starts) + 1):
        checkpoint()
        line = line_span(file, number)
        if failure := _failure(compilation, line):
            yield failure


def _is_confirmed(compilation: Compilation, line: Span) -> bool:
    """Whether the line says what it expects, and the grammar gives that."""
    try:
        results = [
            run(compilation, example) for example in examples_in(compilation, _as_file(line))
        ]
    except LrgenError:
        return False
    return bool(results) and all(
        result.example.expected is not None and not result.has_failed and not result.found.undecided
        for result in results
    )


def _failure(compilation: Compilation, line: Span) -> Diagnostic | None:
    try:
        results = (
            run(compilation, example) for example in examples_in(compilation, _as_file(line))
        )
        failed = next((result for result in results if result.has_failed), None)
        if failed is None:
            return None
        message, fixes = _message(failed.found), quick_fixes(compilation, failed.as_outcome(line))
    except LrgenError as error:
        message, fixes = str(error), []
    return Diagnostic(example_failed.CODE, Severity.ERROR, line, message, fixes=tuple(fixes))


def _as_file(line: Span) -> TextFile:
    return TextFile.of(line.text.encode(errors="replace"), line.source.path)


def _message(found: Comparison) -> str:
    if found.problem:
        return found.problem
    if found.missing:
        return f'this gives "{found.sentences[0]}", but not "{found.missing[0]}"'
    return f'this also gives "{found.unexpected[0]}"'
