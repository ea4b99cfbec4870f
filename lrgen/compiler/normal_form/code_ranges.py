"""Reads `[C], { C >= 0'0, C =< 0'9 }` as a choice among ten codes, which can be tried."""

from lrgen.engine.rules import Kind, Literal, Rule
from lrgen.terms import CONS, NIL, String, Term, Var, arguments, functor

_LOWER_BOUNDS = {">=": (0, 0), "=<": (1, 0), ">": (0, 1), "<": (1, 1)}
"""For each comparison, the side that is greater, and by how much at least."""
_STRETCHES = ("09", "19", "01", "07", "az", "AZ", "af", "AF")
CODE_RANGES = frozenset((ord(ends[0]), ord(ends[1])) for ends in _STRETCHES)


def with_code_ranges(rule: Rule) -> Rule:
    """The rule with `between/3` for each pair of comparisons that make up digits or letters."""
    lows: dict[Var, tuple[int, Literal]] = {}
    highs: dict[Var, tuple[int, Literal]] = {}
    for literal in rule.body:
        if literal.kind is Kind.BUILTIN and functor(literal.term)[0] in _LOWER_BOUNDS:
            side, margin = _LOWER_BOUNDS[functor(literal.term)[0]]
            greater, lesser = arguments(literal.term)[side], arguments(literal.term)[1 - side]
            if type(greater) is Var and (code := _code(lesser)):
                lows[greater] = code + margin, literal
            elif type(lesser) is Var and (code := _code(greater)):
                highs[lesser] = code - margin, literal
    body = rule.body
    for variable, (low, first) in lows.items():
        high, second = highs.get(variable, (0, first))
        is_said = any(part.kind is Kind.WORD and part.term is variable for part in body)
        if (low, high) in CODE_RANGES and is_said:
            choice = first.with_term(("between", low, high, variable))
            body = tuple(choice if part is first else part for part in body if part is not second)
    return rule if body is rule.body else Rule(rule.head, body, rule.clause)


def _code(term: Term) -> int | None:
    if type(term) is tuple and functor(term) == (CONS, 2) and term[2] == NIL:
        term = term[1]
    if type(term) is String and len(term.text) == 1:
        return ord(term.text)
    return term if type(term) is int else None
