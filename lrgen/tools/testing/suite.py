"""Gathers a grammar's examples from its comments and from example files, and runs them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from io import BytesIO

from lrgen.diagnostics.examples.comparison import (
    Comparison,
    ExampleRunner,
    Expectation,
    Outcome,
    compare,
    written_forms,
)
from lrgen.pipeline import Compilation
from lrgen.support.source import Source, Span
from lrgen.syntax import ExampleLine, InlineExample, normalise, read_examples
from lrgen.syntax.rows import is_json_object, value_places
from lrgen.tools.testing.text_files import TextFile


@dataclass(frozen=True)
class Example:
    source: Source
    line: int
    lf: str
    expected: tuple[str, ...] | None
    """None if any sentence will do."""
    written: InlineExample | ExampleLine
    first: str | None = None
    """The expected sentence that must come first."""
    is_exact: bool = False
    """True if it allows no sentences but the expected ones."""


@dataclass(frozen=True)
class Result:
    example: Example
    found: Comparison
    notes: int = 0
    """How many of its columns were taken for notes."""
    is_updated: bool = False

    @property
    def has_failed(self) -> bool:
        return self.found.has_failed and not self.is_updated

    @property
    def notice(self) -> str | None:
        written = self.example.written
        return written.notice if isinstance(written, ExampleLine) else None

    def as_outcome(self, line: Span | None = None) -> Outcome:
        """For fault location. `line` is where it stands, if that is not where it was read."""
        example, source = self.example, self.example.source
        if isinstance(example.written, InlineExample):
            return Outcome(Expectation.inline(example.written), self.found)
        start = source.line_starts[example.line - 1]
        spans = (line or Span(source, start, start + len(source.line(example.line))),)
        expected = example.expected or ()
        expectation = Expectation(example.lf, expected, spans, example.is_exact, example.first)
        return Outcome(expectation, self.found)


def inline_examples(compilation: Compilation) -> Iterator[Example]:
    for inline in compilation.program.inline_examples:
        expected = tuple(normalise(span.text) for span in inline.expected) or None
        first = normalise(inline.first.text) if inline.first else None
        yield Example(inline.lf.source, inline.lf.line, inline.lf.text, expected, inline, first)


def examples_in(compilation: Compilation, file: TextFile) -> Iterator[Example]:
    source = file.source
    for line in read_examples(BytesIO(file.data), str(source.path), compilation.program.notation):
        expected = line.sentences
        is_exact = expected is not None and "sentences" in json_keys(line)
        if line.first is not None and line.first not in (expected or ()):
            expected = (line.first, *(expected or ()))
        yield Example(source, line.number, line.lf, expected, line, line.first, is_exact)


def json_keys(line: ExampleLine) -> list[str]:
    is_object = line.is_json and line.row and is_json_object(line.row.text)
    return list(value_places(line.row.text)) if is_object and line.row else []


def run(compilation: Compilation, example: Example, runner: ExampleRunner | None = None) -> Result:
    written = example.written
    if isinstance(written, ExampleLine) and written.error:
        return Result(example, Comparison(problem=written.error, is_unreadable=True))
    further = written.further if isinstance(written, ExampleLine) else ()
    expected = (*(example.expected or ()), *further)
    found = (runner or ExampleRunner()).run(
        lambda: compare(
            compilation, example.lf, expected, is_exact=example.is_exact, pinned=example.first
        )
    )
    if not further:
        return Result(example, found)
    known = [*(example.expected or ()), *found.sentences]
    unsaid = [text for text in further if text in (*found.missing, *found.undecided)]
    notes = [text for text in unsaid if not resembles(text, known)]
    found = replace(
        found,
        missing=tuple(text for text in found.missing if text not in notes),
        undecided=tuple(text for text in found.undecided if text not in notes),
    )
    sentences = tuple(text for text in expected if text not in notes)
    return Result(replace(example, expected=sentences), found, len(notes))


def resembles(text: str, sentences: Sequence[str]) -> bool:
    """True if most words of the text, and most of one sentence, are words that they share."""
    words = set(text.casefold().split())
    forms = (set(form.casefold().split()) for known in sentences for form in written_forms(known))
    return any(2 * len(words & form) > max(len(words), len(form)) for form in forms)
