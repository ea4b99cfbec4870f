"""The examples in a grammar's comments: a `%?` line, and the `%=` lines after it."""

from dataclasses import dataclass

from lrgen.diagnostics.examples.comparison import Comparison, compare
from lrgen.diagnostics.examples.matching import on_one_line
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import checkpoint
from lrgen.support.errors import LrgenError
from lrgen.support.source import Span
from lrgen.syntax import InlineExample
from lrgen.syntax.prolog.literals import normalise


@dataclass(frozen=True)
class Outcome:
    example: InlineExample
    sentences: tuple[str, ...]
    """The first few."""
    missing: tuple[Span, ...]
    """The expected sentences that the logical form does not give."""
    problem: str | None
    """Why there are no sentences."""
    has_more: bool = False


def check_inline_examples(compilation: Compilation) -> list[Outcome]:
    """One for each example, in order. Without examples, nothing is compiled."""
    return [_outcome(compilation, each) for each in compilation.program.inline_examples]


def _outcome(compilation: Compilation, example: InlineExample) -> Outcome:
    checkpoint()
    expected = [normalise(each.text) for each in example.expected]
    try:
        found = compare(compilation, example.lf.text, expected)
    except LrgenError as error:
        found = Comparison(problem=str(error))
    pairs = zip(example.expected, expected, strict=True)
    missing = tuple(span for span, text in pairs if text in found.missing)
    return Outcome(example, found.sentences, missing, found.problem, found.has_more)


def expectation(sentence: str) -> str:
    return f"%= {on_one_line(sentence)}".rstrip()
