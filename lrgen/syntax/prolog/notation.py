"""Prolog as a notation."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from typing import Any

from lrgen.support.errors import ReadError
from lrgen.support.source import Source, Span
from lrgen.syntax.clause import Clause
from lrgen.syntax.notation import Names, Notation
from lrgen.syntax.prolog.logical_forms import from_python, read_lf, read_term
from lrgen.syntax.records import Records
from lrgen.syntax.rows import is_json_object, load_json
from lrgen.terms import Term, make_list
from lrgen.terms.operators import ARGUMENT_PRIORITY, MAX_PRIORITY, STANDARD_OPERATORS, Operators
from lrgen.terms.writing import write_term


@dataclass(frozen=True)
class PrologNotation(Notation):
    name = "prolog"
    comment = "%"
    arrow = "-->"

    operators: Operators = STANDARD_OPERATORS
    records: Records = Notation.records

    def read_lf(self, text: str) -> Term:
        if self.records.types and is_json_object(text):
            return self.records.term(load_json(text))
        return read_lf(text, self.operators)

    def from_python(self, value: object) -> Term:
        if type(value) is dict:
            return self.records.term(value)
        try:
            return from_python(value)
        except ReadError:
            if self.records.types or isinstance(value, Mapping) or is_dataclass(value):
                return self.records.term(value)
            raise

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
        stored = {"name": self.name, "operators": self.operators.declarations()}
        return {**stored, "records": self.records.written} if self.records.types else stored

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> PrologNotation:
        operators = STANDARD_OPERATORS
        for priority, fixity, name in stored["operators"]:
            if type(priority) is not int or type(name) is not str:
                raise ValueError("not an operator")
            operators = operators.declare(priority, fixity, name)
        return cls(operators, Records(list(map(read_term, stored.get("records", ())))))
