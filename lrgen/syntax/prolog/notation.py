"""Prolog as a notation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from lrgen.support.source import Source, Span
from lrgen.syntax.clause import Clause
from lrgen.syntax.notation import Names, Notation
from lrgen.syntax.prolog.logical_forms import from_python, read_lf, read_term
from lrgen.terms import Term, make_list
from lrgen.terms.operators import ARGUMENT_PRIORITY, MAX_PRIORITY, STANDARD_OPERATORS, Operators
from lrgen.terms.writing import write_term


@dataclass(frozen=True)
class PrologNotation(Notation):
    name = "prolog"
    comment = "%"
    arrow = "-->"

    operators: Operators = STANDARD_OPERATORS

    def read_lf(self, text: str) -> Term:
        return read_lf(text, self.operators)

    def from_python(self, value: object) -> Term:
        return from_python(value)

    def read_category(self, text: str) -> Term:
        return read_term(text, self.operators)

    def write(
        self,
        term: Term,
        names: Names | None = None,
        *,
        compact: bool = False,
        is_argument: bool = False,
    ) -> str:
        priority = ARGUMENT_PRIORITY if is_argument else MAX_PRIORITY
        return write_term(term, self.operators, names=names, priority=priority, compact=compact)

    def write_category(self, term: Term, names: Names | None = None) -> str:
        return self.write(term, names, is_argument=True)

    def write_nonterminal(self, name: str, arity: int) -> str:
        return f"{name}//{arity}"

    def write_words(self, words: Sequence[Term], names: Names | None = None) -> str:
        return self.write(make_list(words), names)

    def write_body(self, parts: Sequence[str]) -> str:
        return ", ".join(parts) or "[]"

    def write_rule(self, head: str, body: str) -> str:
        return f"{head} --> {body}."

    def format_edits(
        self, source: Source, clauses: Sequence[Clause], within: Span | None
    ) -> Iterable[tuple[Span, str]]:
        from lrgen.syntax.prolog.formatting import format_clauses

        return format_clauses(source, clauses, within)

    def as_json(self) -> dict[str, Any]:
        return {"name": self.name, "operators": self.operators.declarations()}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> PrologNotation:
        operators = STANDARD_OPERATORS
        for priority, fixity, name in stored["operators"]:
            if type(priority) is not int or type(name) is not str:
                raise ValueError("not an operator")
            operators = operators.declare(priority, fixity, name)
        return cls(operators)
