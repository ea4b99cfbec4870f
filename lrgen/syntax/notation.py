"""The interface of a notation: what its reader gives, and how its users write things."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from string import ascii_uppercase
from typing import Any, ClassVar

from lrgen.support.diagnostic import Diagnostic
from lrgen.support.errors import ReadError
from lrgen.support.files import resolved
from lrgen.support.source import Source, Span
from lrgen.syntax.clause import Clause
from lrgen.syntax.comments import Hint, InlineExample
from lrgen.syntax.decoding import check_lines, read_text
from lrgen.syntax.records import Records
from lrgen.terms import Term, Var
from lrgen.terms.beta import Calculus
from lrgen.terms.operators import STANDARD_OPERATORS, Operators

Names = Mapping[Var, str]
"""What to call each variable, from `distinct_names`, so that several texts agree."""


class Notation(ABC):
    """Reads and writes the terms of one grammar. It is immutable, comparable and picklable.

    Whatever users type or see goes through it, so that they never meet another notation.
    """

    name: ClassVar[str]
    """For table files, and for fenced code."""
    comment: ClassVar[str]
    """The mark that starts a line comment."""
    example_rule: ClassVar[str]
    letters: ClassVar[str] = ascii_uppercase
    """For the variables of logical forms that lrgen makes up."""
    hint_names: ClassVar[tuple[str, ...]]
    """The hints that its reader takes, beside those of every notation."""
    operators: Operators = STANDARD_OPERATORS
    records: Records = Records()
    """The terms that may be given as a dict, or as a JSON object."""

    @property
    def calculus(self) -> Calculus | None:
        """How meanings reduce, if they are lambda terms."""
        return None

    @abstractmethod
    def read_lf(self, text: str) -> Term:
        """A ground logical form, with each variable frozen. Raises ReadError."""

    @abstractmethod
    def from_python(self, value: object) -> Term:
        """As `read_lf`, for any value but text."""

    def readers(self) -> dict[type, Callable[[Any], Term]]:
        """The quickest way to read each common type of value. A call more is 5% of a sentence."""
        return {str: self.read_lf, tuple: self.from_python, dict: self.from_python}

    @abstractmethod
    def read_category(self, text: str) -> Term:
        """A nonterminal with its arguments, as in a start goal. Raises ReadError."""

    def reduced(self, meaning: Term) -> Term:
        """The logical form that users see for the meaning that a derivation built."""
        return meaning

    @abstractmethod
    def write(
        self,
        term: Term,
        names: Names | None = None,
        *,
        compact: bool = False,
        is_argument: bool = False,
    ) -> str:
        """A logical form, a part of one, or a feature's value."""

    @abstractmethod
    def write_category(self, term: Term, names: Names | None = None) -> str:
        """A nonterminal with its arguments: `np(sg, X)` or `NP[NUM=sg, SEM=?x]`."""

    @abstractmethod
    def write_nonterminal(self, name: str, arity: int) -> str:
        """`np//2` or `NP`."""

    @abstractmethod
    def write_words(self, words: Sequence[Term], names: Names | None = None) -> str:
        """Terminals as a rule has them: `[the, dog]` or `'the' 'dog'`."""

    @abstractmethod
    def write_body(self, parts: Sequence[str]) -> str:
        """Written categories and words, one after another."""

    @abstractmethod
    def write_rule(self, head: str, body: str) -> str: ...

    def feature_name(self, name: str, arity: int, argument: int) -> str | None:
        """What the author calls a nonterminal's argument, numbered from 1, if it has a name."""
        return None

    @abstractmethod
    def format_edits(
        self, source: Source, clauses: Sequence[Clause], within: Span | None
    ) -> Iterable[tuple[Span, str]]:
        """The edits that format the source's clauses, or those in a range. Both are in order."""

    @abstractmethod
    def highlights(self, text: str) -> Iterable[tuple[str, int, int]]:
        """Each `comment`, `neck`, `quoted` or `variable` in source text, with its place."""

    @abstractmethod
    def as_json(self) -> dict[str, Any]:
        """What `notation_from_json` needs to make this notation again."""


@dataclass(frozen=True, eq=False)
class Program:
    main: Source
    sources: tuple[Source, ...]
    clauses: Sequence[Clause]
    """Those of all files in load order, without directives."""
    directives: Sequence[Clause]
    notation: Notation
    """As it stands at the end of the main file."""
    hints: tuple[Hint, ...]
    """File by file, the main file first. So too `inline_examples`, `errors` and `broken`."""
    inline_examples: tuple[InlineExample, ...]
    errors: tuple[Diagnostic, ...]
    broken: tuple[Span, ...]
    """The text of the clauses that could not be read."""
    missing: tuple[Path, ...]
    """The files that were looked for and not found."""
    libraries: tuple[tuple[str, Span], ...] = ()
    """Each `library(NAME)` that is loaded, with its place. The reader opens none of them."""
    start: Hint | None = None
    """The start category, in a notation that names it without a hint."""
    loads: tuple[tuple[Clause, Source], ...] = ()
    """Each directive that loads a file, with that file, in load order."""

    @property
    def operators(self) -> Operators:
        return self.notation.operators


def read_source(path: Path, buffers: Mapping[Path, str]) -> Source:
    """The unsaved text of a file, or failing that its contents. Raises FileError."""
    if (text := buffers.get(resolved(path))) is None:
        return Source(path, read_text(path))
    check_lines(text, path)
    return Source(path, text)


def error_at(text: str, offset: int, message: str) -> ReadError:
    """An error in a text that is given by itself, such as a logical form."""
    lines = re.split(r"\r\n?|\n", text[:offset])
    line = f"line {len(lines)}, " if len(lines) > 1 else ""
    return ReadError(f"{line}column {len(lines[-1]) + 1}: {message}")
