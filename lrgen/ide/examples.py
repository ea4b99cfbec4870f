"""What the grammar makes of each example: its sentence, a tick, or the failure."""

from collections.abc import Iterator
from itertools import groupby, islice
from operator import attrgetter

from lrgen.diagnostics.codes import example_failed
from lrgen.diagnostics.examples.comparison import ExampleRunner
from lrgen.diagnostics.examples.faults import quick_fixes
from lrgen.ide.analysis import Analysis, View, failure
from lrgen.ide.markup import shorten
from lrgen.ide.selection import line_span
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import checkpoint
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.errors import LrgenError
from lrgen.support.source import Source, Span
from lrgen.tools.testing.suite import Example, Result, examples_in, inline_examples, run
from lrgen.tools.testing.text_files import TextFile

_MOST_HINTS = 500
_MOST_FAILING_LINES = 200


def inlay_hints(view: View, shown: Span) -> list[tuple[str, int]]:
    """A label for each example, with the offset where it goes."""
    if view.analysis.tables is None or view.grammar.start is None:
        return []
    compilation, runner = view.compilation, ExampleRunner()
    return [
        (_label(view, run(compilation, example, runner)), offset)
        for offset, example in islice(_examples_on(view, shown), _MOST_HINTS)
    ]


def run_examples(analysis: Analysis, file: Source) -> list[Diagnostic]:
    """The lines that `lrgen test` would fail. None is run while the grammar has errors."""
    if analysis.errors or analysis.tables is None:
        return []
    failures: dict[int, Diagnostic] = {}
    compilation, runner = analysis.compilation, ExampleRunner()
    try:
        for example in examples_in(compilation, _as_file(file)):
            checkpoint()
            if (result := run(compilation, example, runner)).has_failed:
                line = line_span(file, example.line)
                failures.setdefault(example.line, _failure(compilation, result, line))
            if len(failures) == _MOST_FAILING_LINES:
                break
    except LrgenError as error:
        return [*failures.values(), failure(file, str(error))]
    return list(failures.values())


def _examples_on(view: View, shown: Span) -> Iterator[tuple[int, Example]]:
    source = shown.source
    if view.layout:
        written = view.grammar.program.inline_examples
        for inline, example in zip(written, inline_examples(view.compilation), strict=True):
            is_shown = shown.start <= inline.lf.end and inline.span.start <= shown.end
            if is_shown and example.source is source:
                yield inline.lf.end, example
        return
    last = source.position(shown.end)[0]
    examples = examples_in(view.compilation, _as_file(source))
    for line, group in groupby(examples, attrgetter("line")):
        checkpoint()
        if line > last:
            return
        if line >= shown.line:
            yield line_span(source, line).end, next(group)


def _label(view: View, result: Result) -> str:
    found, expected = result.found, result.example.expected
    if expected is not None and found.has_held:
        has_more = found.has_more or len(found.sentences) > len(set(expected))
        return "✓ (and more)" if has_more and view.layout else "✓"
    if found.sentences:
        more = " (and more)" if found.sentences[1:] else ""
        return f"→ {shorten(view.written(found.sentences[0]))}{more}"
    # A diagnostic gives the cause, except while the grammar has errors.
    is_explained = found.cause and not view.analysis.errors
    problem = "no sentence" if is_explained or not found.problem else found.problem
    return shorten(f"✗ {problem.removeprefix('cannot read the logical form: ')}")


def _failure(compilation: Compilation, result: Result, line: Span) -> Diagnostic:
    fixes = tuple(quick_fixes(compilation, result.as_outcome(line)))
    message = _message(result)
    return Diagnostic(example_failed.CODE, Severity.ERROR, line, message, fixes=fixes)


def _as_file(source: Source) -> TextFile:
    return TextFile.of(source.text.encode(errors="replace"), source.path)


def _message(result: Result) -> str:
    found = result.found
    if found.problem:
        return found.problem
    if result.example.first in found.missing:
        return f'this gives "{found.sentences[0]}" first, not "{result.example.first}"'
    if found.missing:
        return f'this gives "{found.sentences[0]}", but not "{found.missing[0]}"'
    return f'this also gives "{found.unexpected[0]}"'
