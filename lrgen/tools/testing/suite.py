"""Gathers a grammar's examples from its comments and from example files, and runs them."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from io import BytesIO

from lrgen.diagnostics.examples.comparison import Comparison, compare
from lrgen.pipeline import Compilation
from lrgen.support.source import Source
from lrgen.syntax import InlineExample, normalise, read_examples
from lrgen.tools.testing.json_lines import value_places
from lrgen.tools.testing.text_files import TextFile


class Form(Enum):
    INLINE = "inline"
    COLUMNS = "columns"
    JSON_SENTENCE = "sentence"
    JSON_SENTENCES = "sentences"


@dataclass(frozen=True)
class Example:
    source: Source
    line: int
    form: Form
    lf: str
    expected: tuple[str, ...] | None
    """None if any sentence will do."""
    inline: InlineExample | None = None
    error: str | None = None
    """Why its line cannot be read."""

    @property
    def is_exact(self) -> bool:
        """Whether it allows no sentences but the expected ones."""
        return self.form is Form.JSON_SENTENCES and self.expected is not None


@dataclass(frozen=True)
class Result:
    example: Example
    found: Comparison
    is_updated: bool = False

    @property
    def has_failed(self) -> bool:
        return self.found.has_failed and not self.is_updated


def inline_examples(compilation: Compilation) -> Iterator[Example]:
    for inline in compilation.program.inline_examples:
        expected = tuple(normalise(span.text) for span in inline.expected) or None
        yield Example(
            inline.lf.source, inline.lf.line, Form.INLINE, inline.lf.text, expected, inline
        )


def examples_in(file: TextFile) -> Iterator[Example]:
    source = file.source
    for line in read_examples(BytesIO(file.data), str(source.path)):
        form = Form.COLUMNS
        if line.is_json and not line.error:
            keys = value_places(source.line(line.number))
            has_one = "sentence" in keys and "sentences" not in keys
            form = Form.JSON_SENTENCE if has_one else Form.JSON_SENTENCES
        yield Example(source, line.number, form, line.lf, line.sentences, error=line.error)


def run(compilation: Compilation, example: Example) -> Result:
    if example.error:
        return Result(example, Comparison(problem=example.error))
    expected = example.expected or ()
    return Result(example, compare(compilation, example.lf, expected, is_exact=example.is_exact))
