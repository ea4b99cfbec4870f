"""The Python API. `lrgen/__init__.py` lists what of it is public."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from lrgen.errors import NoSentence
from lrgen.generation.generator import Generator
from lrgen.pipeline import Compilation, Options
from lrgen.reading import from_python, read_lf
from lrgen.terms import Term, identical, variant_key
from lrgen.terms.operators import Operators
from lrgen.terms.writing import write_term


class LogicalForm:
    """A logical form that has been read. `str` gives its Prolog text."""

    __slots__ = ("_operators", "_term")

    def __init__(self, term: Term, operators: Operators) -> None:
        self._term = term
        self._operators = operators

    def __str__(self) -> str:
        return write_term(self._term, self._operators)

    def __repr__(self) -> str:
        return f"<LogicalForm {self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LogicalForm) and identical(self._term, other._term)

    def __hash__(self) -> int:
        return hash(variant_key(self._term))


Meaning: TypeAlias = LogicalForm | str | int | float | tuple[Any, ...] | list[Any]


class Grammar:
    """A compiled grammar, from `load`. It pickles, and threads may share it."""

    def __init__(self, generator: Generator, source: Compilation | None = None) -> None:
        self._generator = generator
        self._source = source

    def read(self, lf: Meaning) -> LogicalForm:
        if type(lf) is LogicalForm:
            return lf
        operators = self._generator.tables.operators
        return LogicalForm(
            read_lf(lf, operators) if isinstance(lf, str) else from_python(lf), operators
        )

    def generate(self, lf: Meaning) -> str:
        term = (lf if type(lf) is LogicalForm else self.read(lf))._term
        sentence = self._generator.first(term)
        if sentence is None:
            raise NoSentence("no sentence")
        return sentence

    def paraphrases(self, lf: Meaning) -> Iterator[str]:
        return self._generator.sentences((lf if type(lf) is LogicalForm else self.read(lf))._term)


def load(path: str | PathLike[str], *, lookahead=None, examples=None, start=None) -> Grammar:
    c = Compilation(Path(path), Options(start, lookahead, None, examples and Path(examples)))
    return Grammar(c.generator, c)
