"""What `lrgen test` would say of each line of an example file."""

from collections.abc import Iterator

from lrgen.diagnostics.codes import example_failed
from lrgen.diagnostics.examples.comparison import Comparison
from lrgen.ide.selection import line_span
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import checkpoint
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.errors import LrgenError
from lrgen.support.source import Source, Span
from lrgen.tools.testing.suite import examples_in, run
from lrgen.tools.testing.text_files import TextFile


def failing_lines(compilation: Compilation, file: Source) -> Iterator[Diagnostic]:
    for number in range(1, len(file.line_starts) + 1):
        checkpoint()
        line = line_span(file, number)
        if failure := _failure(compilation, line):
            yield Diagnostic(example_failed.CODE, Severity.ERROR, line, failure)


def is_confirmed(compilation: Compilation, line: Span) -> bool:
    """Whether the line says what it expects, and the grammar gives that."""
    try:
        results = [run(compilation, each) for each in examples_in(_as_file(line))]
    except LrgenError:
        return False
    return bool(results) and all(
        each.example.expected is not None and not each.has_failed and not each.found.undecided
        for each in results
    )


def _failure(compilation: Compilation, line: Span) -> str | None:
    try:
        results = (run(compilation, each) for each in examples_in(_as_file(line)))
        return next((_message(each.found) for each in results if each.has_failed), None)
    except LrgenError as error:
        return str(error)


def _as_file(line: Span) -> TextFile:
    return TextFile.of(line.text.encode(errors="replace"), line.source.path)


def _message(found: Comparison) -> str:
    if found.problem:
        return found.problem
    if found.missing:
        return f'this gives "{found.sentences[0]}", but not "{found.missing[0]}"'
    return f'this also gives "{found.unexpected[0]}"'
