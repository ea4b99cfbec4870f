"""The literals for terminals and calls: the parts of a body that hold no further parts."""

from collections.abc import Container
from functools import cached_property

from lrgen.engine.builtins import BUILTINS
from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.grammar import refusals
from lrgen.grammar.clause_parts import PATH_DEPTH, Part
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.syntax import Clause
from lrgen.terms import CONS, NIL, String, Term, Var, arguments, functor
from lrgen.terms.operators import Operators
from lrgen.terms.writing import write_term

CALL = "$call"
"""`'$call'(Closure, Argument...)` stands for a call whose name is a variable."""

_CODE_NOTATIONS = ("0'", "`")


def is_callable(term: Term) -> bool:
    return type(functor(term)[0]) is str and functor(term) not in ((NIL, 0), (CONS, 2))


class SimpleParts:
    """Translates them for one clause, and collects that clause's problems."""

    def __init__(self, clause: Clause, defined: Container[Predicate], operators: Operators) -> None:
        self._clause = clause
        self._defined = defined
        self._operators = operators
        self.problems: list[Diagnostic] = []

    def is_defined(self, part: Part) -> bool:
        return Predicate(*functor(part.term), not part.is_goal) in self._defined

    def literals(self, part: Part) -> list[Literal]:
        if part.is_goal:
            return [] if part.term == "true" else [self._goal(part)]
        term = part.term
        if functor(term) in ((NIL, 0), ("{}", 0), (String(""), 0)):
            return []
        if functor(term) == (CONS, 2):
            return self._terminals(part)
        if type(term) is String:
            return [part.literal(Kind.CHARACTERS)]
        if type(term) is Var:
            return [part.literal(Kind.WORDS)]
        if functor(term) == ("$characters", 1):
            return [part.argument(1).literal(Kind.CHARACTERS)]
        if is_callable(term):
            return [part.literal(Kind.NONTERMINAL)]
        return [self._misplaced(part, "is not a nonterminal.\nTo say it, put it in a list.")]

    def warn(self, part: Part, message: str, severity: Severity = Severity.WARNING) -> None:
        span = self._clause.span_at(part.path)
        self.problems.append(Diagnostic("unsupported-goal", severity, span, message))

    def refuse(self, part: Part, message: str) -> Literal:
        span = self._clause.span_at(part.path)
        self.problems.append(Diagnostic("unsupported-goal", Severity.ERROR, span, message))
        on_one_line = f"{span.source.path.name}:{span.line}: {' '.join(message.splitlines())}"
        return Literal(Kind.UNSUPPORTED, on_one_line, part.path)

    def _goal(self, part: Part) -> Literal:
        if type(part.term) is Var:
            return part.literal(Kind.PREDICATE, (CALL, part.term))
        if not is_callable(part.term):
            advice = "Words belong in a grammar rule (-->), outside braces."
            return self._misplaced(part, f"is not a goal.\n{advice}")
        name, arity = functor(part.term)
        if name == CALL or self.is_defined(part):
            return part.literal(Kind.PREDICATE)
        if (name, arity) in BUILTINS:
            return part.literal(Kind.BUILTIN)
        message = refusals.unknown_goal(Predicate(name, arity, False), self._defined)
        return self.refuse(part, message)

    def _terminals(self, part: Part) -> list[Literal]:
        is_back_quoted = self._is_written_as_code(part, "`")
        literals = []
        while functor(part.term) == (CONS, 2):
            element = part.argument(1)
            is_code = is_back_quoted or self._is_written_as_code(element, "0'")
            literals.append(element.literal(Kind.CHARACTERS if is_code else Kind.WORD))
            part = part.argument(2)
        if type(part.term) is Var:
            literals.append(part.literal(Kind.WORDS))
        elif part.term != NIL:
            literals.append(self._misplaced(part, "is not a list.\nWrite a comma for the bar."))
        return literals

    def _is_written_as_code(self, part: Part, notation: str) -> bool:
        if not self._mentions_codes:
            return False
        text = self._clause.span_at(part.path).text
        if len(part.path) < PATH_DEPTH:
            return text.startswith(notation)
        first = arguments(part.term)[0] if type(part.term) is tuple else part.term
        return type(first) is int and notation in text

    @cached_property
    def _mentions_codes(self) -> bool:
        text = self._clause.span.text
        return any(notation in text for notation in _CODE_NOTATIONS)

    def _misplaced(self, part: Part, complaint: str) -> Literal:
        return self.refuse(part, f"{write_term(part.term, self._operators)} {complaint}")
