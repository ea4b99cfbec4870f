"""The start goal: the nonterminal that says a whole logical form."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from lrgen.errors import ReadError
from lrgen.grammar.rules import Kind, Literal, Predicate
from lrgen.grammar.translation import nonterminal_term
from lrgen.reading import read_term
from lrgen.source import Span
from lrgen.terms import Term, Var, variables
from lrgen.terms.operators import Operators

_INDICATOR = re.compile(r"\s*([^\W\d]\w*)\s*(?://\s*(\d{1,3}))?\s*\.?\s*")


@dataclass(frozen=True)
class Start:
    goal: Literal
    lf: Var
    span: Span | None
    """The hint or the first rule's head. None if the caller chose the goal."""
    is_default: bool = False


def default_start(predicate: Predicate, span: Span | None) -> Start:
    """The nonterminal with the logical form in its last argument."""
    if predicate.arity == 0:
        raise ReadError(f"{predicate} has no argument that could hold a logical form")
    lf = Var("LF")
    others = [Var("_") for _ in range(predicate.arity - 1)]
    return Start(Literal(Kind.NONTERMINAL, (predicate.name, *others, lf)), lf, span, True)


def read_start(
    text: str, span: Span | None, operators: Operators, defined: Collection[Predicate]
) -> Start:
    """Reads `s(finite, LF)`, or the short forms `s//2` and `s`."""
    if short := _INDICATOR.fullmatch(text):
        name, arity = short.groups()
        arities = [each.arity for each in defined if each.is_nonterminal and each.name == name]
        start = default_start(Predicate(name, int(arity or min(arities or [1])), True), span)
        return Start(start.goal, start.lf, span)
    term = nonterminal_term(read_term(text, operators))
    if type(term) is not tuple:
        raise ReadError(f"`{text}` is not a nonterminal with arguments, such as s(LF)")
    return Start(Literal(Kind.NONTERMINAL, term), _lf_variable(term, text), span)


def _lf_variable(term: Term, text: str) -> Var:
    found = variables(term)
    named = [each for each in found if each.name != "_"]
    marked = [each for each in named if each.name == "LF"] or named or found
    if len(marked) != 1:
        raise ReadError(f"`{text}` does not mark the logical form: write the variable LF there")
    return marked[0]
