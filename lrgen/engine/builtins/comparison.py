"""Unification, identity and the standard order of terms."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from lrgen.engine.builtins.model import Solutions, Table
from lrgen.terms import NIL, Float, Rational, String, Term, Var, identical, unifiable

table = Table()
table.test("true otherwise", 0, "Always holds.")(lambda: True)
table.test("fail false", 0, "Never holds.")(lambda: False)


@table.relation("= unify_with_occurs_check", "+? ?+", "Unifies two terms, with the occurs check.")
def _unify(left: Term, _right: Term) -> Solutions:
    return ((left, left),)


@table.test(
    "==", 2, "Two terms are identical.", if_identical=True, opposite="\\==", holds_when_open=False
)
def _same(left: Term, right: Term) -> bool | None:
    if identical(left, right):
        return True
    return None if unifiable(left, right) else False


@table.test(
    "dif \\= \\==", 2, "Two terms differ.", if_identical=False, opposite="==", holds_when_open=True
)
def _different(left: Term, right: Term) -> bool | None:
    same = _same(left, right)
    return None if same is None else not same


def standard_order(left: Term, right: Term) -> int | None:
    """-1, 0 or 1, or None while the answer depends on a variable."""
    stack = [(left, right)]
    while stack:
        left, right = stack.pop()
        if left is right:
            continue
        if type(left) is Var or type(right) is Var:
            return None
        left_rank, right_rank = _rank(left), _rank(right)
        if left_rank != right_rank:
            return -1 if left_rank < right_rank else 1
        if type(left) is tuple and type(right) is tuple:
            stack += zip(reversed(left), reversed(right), strict=True)
    return 0


def _rank(term: Term) -> tuple[Any, ...]:
    if type(term) is Float:
        return 0, float(term), 0, repr(term)  # the text puts -0.0 before 0.0
    if type(term) is int:
        return 0, term, 1
    if type(term) is Rational:
        return 0, Fraction(term.numerator, term.denominator), 1
    if type(term) is String:
        return 1, term.text
    return (3, len(term)) if type(term) is tuple else (2, term != NIL, str(term))


@table.relation("compare", "?++", "The standard order of two terms: <, = or >.")
def _compare(_symbol: Term, left: Term, right: Term) -> Solutions:
    order = standard_order(left, right)
    return None if order is None else (("<=>"[order + 1], left, right),)


def _ordered(holds: Callable[[int, int], bool], left: Term, right: Term) -> bool | None:
    order = standard_order(left, right)
    return None if order is None else holds(order, 0)


table.test("@<", 2, "Before, in the standard order.", opposite="@>=")(
    partial(_ordered, operator.lt)
)
table.test("@>", 2, "After, in the standard order.", opposite="@=<")(partial(_ordered, operator.gt))
table.test("@=<", 2, "Not after, in the standard order.", opposite="@>")(
    partial(_ordered, operator.le)
)
table.test("@>=", 2, "Not before, in the standard order.", opposite="@<")(
    partial(_ordered, operator.ge)
)
