"""Prolog as a notation."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass, replace
from typing import Any

from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.errors import ReadError
from lrgen.support.source import Source, Span
from lrgen.syntax.clause import Clause
from lrgen.syntax.notation import Names, Notation, Program
from lrgen.syntax.prolog.logical_forms import from_python, read_lf, read_term
from lrgen.syntax.prolog.tokens import QUOTES, lexer_for
from lrgen.syntax.records import Records
from lrgen.syntax.rows import is_json_object, load_json
from lrgen.terms import CONS, Term, Var, make_list, subterms
from lrgen.terms.beta import Calculus
from lrgen.terms.control import CLAUSE_STRUCTURE, names_of
from lrgen.terms.operators import ARGUMENT_PRIORITY, MAX_PRIORITY, STANDARD_OPERATORS, Operators
from lrgen.terms.writing import write_term

_INDICATOR = re.compile(r"(?:[('](.+)[)']|(.+))/(\d{1,3})\.?")
_CONNECTS_GOALS = names_of(*CLAUSE_STRUCTURE)


@dataclass(frozen=True)
class PrologNotation(Notation):
    name = "prolog"
    comment = "%"
    example_rule = "s(hello) --> [hello]."
    hint_names = ("beta",)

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

    def readers(self) -> dict[type, Callable[[Any], Term]]:
        if self.records.types or self.calculus:
            return super().readers()
        is_standard = self.operators == STANDARD_OPERATORS
        return {str: read_lf if is_standard else self.read_lf, tuple: from_python}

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

    def highlights(self, text: str) -> Iterable[tuple[str, int, int]]:
        tokens = lexer_for(text).token.finditer(text)
        return ((style, *found.span(1)) for found in tokens if (style := _style(found[1])))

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
        records = Records(list(map(read_term, stored.get("records", ()))))
        if "beta" not in stored:
            return PrologNotation(operators, records)
        abstraction, application, *quantifiers = ((str(n), int(a)) for n, a in stored["beta"])
        calculus = Calculus(abstraction[0], application[0], frozenset(quantifiers))
        return LambdaNotation(operators, records, calculus)


def _style(token: str) -> str | None:
    if token.startswith(("%", "/*")):
        return "comment"
    if token in ("-->", ":-"):
        return "neck"
    if token[0] in QUOTES:
        return "quoted"
    return "variable" if token[0] == "_" or token[0].isupper() else None


@dataclass(frozen=True)
class LambdaNotation(PrologNotation):
    """Prolog with the hint `beta`. Logical forms are read and printed in beta-normal form."""

    lambdas: Calculus = field(default=Calculus("lam", "app"))

    @property
    def calculus(self) -> Calculus:
        return self.lambdas

    def read_lf(self, text: str) -> Term:
        return self.reduced(super().read_lf(text))

    def from_python(self, value: object) -> Term:
        return self.reduced(super().from_python(value))

    def reduced(self, meaning: Term) -> Term:
        return self.lambdas.normalise(meaning, lambda _: "XYZ")

    def as_json(self) -> dict[str, Any]:
        named = [(self.lambdas.abstraction, 2), (self.lambdas.application, 2)]
        functors = [*named, *sorted(self.lambdas.quantifiers)]
        return {**super().as_json(), "beta": list(map(list, functors))}


def with_lambdas(program: Program) -> Program:
    """The program as its hint `beta lam/2 app/2` asks. Any further functors are quantifiers."""
    hints = [hint for hint in program.hints if hint.name == "beta" and hint.argument]
    hint = next((hint for hint in hints if hint.span.source is program.main), None)
    if hint is None:
        return program
    found = [_INDICATOR.fullmatch(word) for word in hint.argument.replace(",", " ").split()]
    functors = [(match[1] or match[2], int(match[3])) for match in found if match]
    arities = [arity for _, arity in functors]
    if not all(found) or arities[:2] != [2, 2] or min(arities) < 2 or functors[0] == functors[1]:
        message = "`beta` takes the abstraction and the application, as in `beta lam/2 app/2`"
        error = Diagnostic("invalid-hint", Severity.ERROR, hint.argument_span, message)
        return replace(program, errors=(*program.errors, error))
    calculus = Calculus(functors[0][0], functors[1][0])
    inferred = (name for clause in program.clauses for name in _quantifiers(clause.term, calculus))
    calculus = replace(calculus, quantifiers=frozenset([*functors[2:], *inferred]))
    notation = LambdaNotation(program.operators, program.notation.records, calculus)
    return replace(program, notation=notation)


def _quantifiers(clause: Any, calculus: Calculus) -> Iterator[tuple[str, int]]:
    """The functors, such as `all` in `lam(P, all(X, app(P, X)))`, that keep a variable inside."""
    uses = Counter(part for part in subterms(clause) if type(part) is Var)
    stack = [(clause, False, False)]
    while stack:
        term, is_argument, is_in_lambda = stack.pop()
        if type(term) is not tuple:
            continue
        is_lambda = calculus.is_abstraction(term) or calculus.is_application(term)
        is_candidate = is_argument and not is_lambda and len(term) > 2 and term[0] != CONS
        if is_candidate and type(term[1]) is Var and uses[term[1]] > 1:
            inside = [
                part for scope in term[2:] if scope is not term[1] for part in subterms(scope)
            ]
            is_local = sum(part is term[1] for part in inside) + 1 == uses[term[1]]
            if is_local and (is_in_lambda or any(map(calculus.is_application, inside))):
                yield term[0], len(term) - 1
        is_argument = is_argument or term[0] not in _CONNECTS_GOALS
        stack += [(part, is_argument, is_in_lambda or is_lambda) for part in term[1:]]
