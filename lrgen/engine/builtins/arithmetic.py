"""Goals about numbers."""

import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

from lrgen.engine.builtins.expressions import (
    NUMBER_TYPES,
    Number,
    comparable,
    evaluate,
    number_term,
)
from lrgen.engine.builtins.model import (
    Guess,
    Solutions,
    Table,
    Trait,
    check_size,
    could_be_integers,
    elements,
    wait_for_lists,
)
from lrgen.terms import (
    Term,
    Var,
    arguments,
    functor,
    is_ground,
    make_list,
    substitute,
    subterms,
)

table = Table()

_BOUND = Trait.NUMERIC | Trait.BOUND
_EQUATION = Trait.NUMERIC | Trait.EQUATION | Trait.ONE_WAY
_INVERTIBLE = (("+", 2), ("-", 2), ("*", 2), ("+", 1), ("-", 1))


@table.relation("is", "?+", "The value of an expression.", traits=_EQUATION)
def _is(result: Term, expression: Term) -> Solutions:
    if type(result) not in (Var, *NUMBER_TYPES):
        return ()
    if is_ground(expression):
        value = evaluate(expression)
        return () if value is None else ((number_term(value), expression),)
    if type(result) is not int:
        return None
    if type(expression) is Var:
        # Another goal may yet bind it to a whole expression, so this is a last resort.
        return iter([(result, result)])
    roots = _roots(expression, result)
    return None if roots is None else [(result, root) for root in roots]


@table.relation("=:=", "++", "Two expressions have one value.", traits=_EQUATION, opposite="=\\=")
def _equal(left: Term, right: Term) -> Solutions:
    if is_ground(left) and is_ground(right):
        return ((left, right),) if _compared(operator.eq, left, right) else ()
    known, unknown = (left, right) if is_ground(left) else (right, left)
    if not is_ground(known):
        return None
    value = evaluate(known)
    if value is None:
        return ()
    # With no integer root there may still be a float one, so the goal goes on waiting.
    roots = _roots(unknown, value) if isinstance(value, int) else None
    if not roots:
        return None
    # Another goal may yet supply a float of the same value.
    return Guess([(known, roots[0]) if known is left else (roots[0], known)])


def _roots(expression: Term, target: int) -> list[Term] | None:
    """The expression with the integer, if any, for its one unknown that gives `target`."""
    parts = list(subterms(expression))
    unknowns = [part for part in parts if type(part) is Var]
    if len(unknowns) != 1:
        return None
    above_unknown = {id(unknowns[0])}
    for part in reversed(parts):
        if any(id(argument) in above_unknown for argument in arguments(part)):
            above_unknown.add(id(part))
    term = expression
    while type(term) is tuple:
        if functor(term) not in _INVERTIBLE:
            return None
        name, left, right = term if len(term) == 3 else (term[0], 0, term[1])
        is_on_left = id(left) in above_unknown
        term, other = (left, evaluate(right)) if is_on_left else (right, evaluate(left))
        if other is None:
            return []
        if not isinstance(other, int) or (name == "*" and other == 0):
            return None
        if name == "*":
            target, remainder = divmod(target, other)
            if remainder:
                return []
        elif name == "+":
            target -= other
        else:
            target = target + other if is_on_left else other - target
    return [substitute(expression, {unknowns[0]: target})]


def _compared(holds: Callable[[Number, Number], bool], left: Term, right: Term) -> bool | None:
    if type(left) is int and type(right) is int:
        return holds(left, right)
    values = [evaluate(side) for side in (left, right) if is_ground(side)]
    numbers = [value for value in values if value is not None]
    if len(numbers) < len(values):
        return False
    return holds(*comparable(*numbers)) if len(numbers) == 2 else None


for _name, _holds, _summary, _opposite in [
    ("=\\=", operator.ne, "Two expressions differ in value.", "=:="),
    ("<", operator.lt, "Less than.", ">="),
    (">", operator.gt, "Greater than.", "=<"),
    ("=<", operator.le, "At most.", ">"),
    (">=", operator.ge, "At least.", "<"),
]:
    table.test(_name, 2, _summary, traits=_BOUND, opposite=_opposite, comparison=_holds)(
        partial(_compared, _holds)
    )


@table.relation("succ", "+? ?+", "A natural number and the next.", traits=Trait.NUMERIC)
def _succ(before: Term, after: Term) -> Solutions:
    if type(before) is int:
        return ((before, before + 1),) if before >= 0 else ()
    if type(after) is int:
        return ((after - 1, after),) if after > 0 else ()
    return None if could_be_integers(before, after) else ()


@table.relation("plus", "++? +?+ ?++", "Two numbers and their sum.", traits=_EQUATION)
def _plus(*terms: Term) -> Solutions:
    if not all(type(term) in (Var, *NUMBER_TYPES) for term in terms):
        return ()
    if sum(type(term) is Var for term in terms) > 1:
        return None
    left, right, total = terms
    sources = (("-", total, right), ("-", total, left), ("+", left, right))
    missing = 0 if type(left) is Var else 1 if type(right) is Var else 2
    value = evaluate(sources[missing])
    return () if value is None else ((*terms[:missing], number_term(value), *terms[missing + 1 :]),)


@table.relation("between", "++?", "Two bounds and an integer within them.", traits=_BOUND)
def _between(low: Term, high: Term, number: Term) -> Solutions:
    is_endless = high in ("inf", "infinite")
    if not could_be_integers(low, number) or not (is_endless or could_be_integers(high)):
        return ()
    if type(low) is not int or type(high) is Var:
        return None
    if type(number) is int:
        is_inside = low <= number and (type(high) is not int or number <= high)
        return ((low, high, number),) if is_inside else ()
    return ((low, high, value) for value in range(low, high + 1)) if type(high) is int else None


@table.relation("numlist", "++? ??+", "Two bounds and all the integers within them.")
def _numlist(low: Term, high: Term, numbers: Term) -> Solutions:
    if not could_be_integers(low, high):
        return ()
    if (items := elements(numbers)) is not None:
        starts = [item - at for at, item in enumerate(items) if type(item) is int]
        starts += [low] if type(low) is int else []
        starts += [high - len(items) + 1] if type(high) is int else []
        if not starts:
            return None if items and could_be_integers(*items) else ()
        low, high = starts[0], starts[0] + len(items) - 1
    if type(low) is not int or type(high) is not int:
        return wait_for_lists(numbers)
    check_size(high - low + 1, "a list")
    return ((low, high, make_list(range(low, high + 1))),) if low <= high else ()


def _folded(name: str, start: list[Any], numbers: Term, _result: Term) -> Solutions:
    items = elements(numbers)
    if items is None or not is_ground(numbers):
        return wait_for_lists(numbers)
    operands = start + items
    value = (
        evaluate(reduce(lambda left, right: (name, left, right), operands)) if operands else None
    )
    return () if value is None else ((numbers, number_term(value)),)


table.relation("sum_list sumlist", "+?", "Numbers and their sum.", traits=Trait.ONE_WAY)(
    partial(_folded, "+", [0])
)
table.relation("max_list", "+?", "Numbers and the largest.", traits=Trait.ONE_WAY)(
    partial(_folded, "max", [])
)
table.relation("min_list", "+?", "Numbers and the smallest.", traits=Trait.ONE_WAY)(
    partial(_folded, "min", [])
)
