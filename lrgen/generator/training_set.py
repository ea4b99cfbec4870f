"""The examples that tables are trained on, and those that had to be left out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from lrgen.compiler.tables.compiler import TableCompiler
from lrgen.generator.generator import Generator
from lrgen.support.cancellation import checkpoint
from lrgen.support.errors import FileError, LrgenError, NoSentence, ReadError
from lrgen.syntax import ExampleLine, read_examples, read_lf
from lrgen.terms import Term


class Skipped(NamedTuple):
    path: Path
    line: int
    reason: str

    def __str__(self) -> str:
        return f"{self.path}:{self.line}: example skipped: {self.reason}"


@dataclass(frozen=True)
class TrainingSet:
    examples: list[Term] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)


def read_training_set(paths: Sequence[Path], compiler: TableCompiler) -> TrainingSet:
    """Raises FileError if a file cannot be read."""
    generator = Generator(compiler.tables(lookahead=0))
    found = TrainingSet()
    for path in paths:
        try:
            with path.open("rb") as stream:
                lines = list(read_examples(stream, str(path)))
        except OSError as error:
            raise FileError(f"{path}: cannot read the examples: {error.strerror}") from None
        for line in lines:
            checkpoint()
            try:
                found.examples.append(_usable(line, generator))
            except LrgenError as error:
                found.skipped.append(Skipped(path, line.number, str(error)))
    return found


def _usable(line: ExampleLine, generator: Generator) -> Term:
    if line.error:
        raise ReadError(line.error)
    lf = read_lf(line.lf, generator.tables.operators)
    if generator.first(lf) is None:
        raise NoSentence("the grammar has no sentence for it")
    return lf
