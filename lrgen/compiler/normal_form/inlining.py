"""Rewrites the goals that hide a rule's meaning or its words from the later passes."""

from lrgen.engine.rules import Kind, Literal, Rule
from lrgen.terms import (
    CONS,
    NIL,
    Bindings,
    String,
    Term,
    Var,
    arguments,
    functor,
    resolve,
    split_list,
    unify,
)


def inline_unifications(rule: Rule) -> Rule | None:
    """The rule without its `=` and `=..` goals, or None if they cannot all hold."""
    bindings: Bindings = {}
    body = list(rule.body)
    while True:
        rest = []
        for literal in body:
            sides = _equation(literal, bindings)
            if sides is None:
                rest.append(literal)
            elif not unify(*sides, bindings):
                return None
        if len(rest) == len(body):
            break
        body = rest
    if len(body) == len(rule.body):
        return rule
    head, *body = (part.with_term(resolve(part.term, bindings)) for part in (rule.head, *body))
    return Rule(head, tuple(body), rule.clause)


def _equation(literal: Literal, bindings: Bindings) -> tuple[Term, Term] | None:
    if literal.kind is not Kind.BUILTIN or functor(literal.term) not in (("=", 2), ("=..", 2)):
        return None
    goal = resolve(literal.term, bindings)
    assert type(goal) is tuple
    if goal[0] == "=":
        return goal[1], goal[2]
    parts, tail = split_list(goal[2])
    if tail == NIL and len(parts) > 1 and type(parts[0]) in (str, Var):
        return goal[1], tuple(parts)
    return None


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
