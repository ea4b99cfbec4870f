"""The value of an arithmetic expression, as SWI-Prolog computes it."""

import math
import operator
import sys
from collections.abc import Callable
from typing import Any, TypeAlias

from lrgen.support import limits
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import CONS, NIL, Float, String, Term, arguments, functor

Number: TypeAlias = int | float

_UNSUPPORTED = {"random", "random_float", "cputime", "realtime", "rdiv", "rational", "rationalize"}


def evaluate(expression: Term) -> Number | None:
    """The value of a ground expression, or None if it has none, as `1 / 0` and `foo` have not."""
    if type(expression) is int:
        return expression
    match expression:
        case ("+", int(left), int(right)):
            return left + right
        case ("-", int(left), int(right)):
            return left - right
    order: list[Term] = []
    stack = [expression]
    while stack:
        order.append(stack.pop())
        if functor(order[-1]) != (CONS, 2):
            stack += arguments(order[-1])
    values: list[Number] = []
    try:
        for term in reversed(order):
            values.append(_value(term, values))
    except (ArithmeticError, ValueError, TypeError):
        return None
    return values[0]


def number_term(value: Number) -> Term:
    return value if isinstance(value, int) else Float(value)


def _value(term: Term, values: list[Number]) -> Number:
    """Takes the values of the term's arguments off the end of `values`."""
    name, arity = functor(term)
    if type(term) is int:
        return term
    if type(term) is Float:
        return float(term)
    if type(term) is String:
        return ord(term.text)
    if type(term) is tuple and (name, arity) == (CONS, 2) and term[2] == NIL:
        return term[1] if type(term[1]) is int else ord(term[1])
    if name in _UNSUPPORTED:
        raise GoalError(
            f"The arithmetic function {name}/{arity} is not supported. "
            "Compute the number outside the grammar, and pass it in the logical form."
        )
    if (name, arity) not in _FUNCTIONS:
        raise TypeError(name)
    operands = [values.pop() for _ in range(arity)][::-1]
    value = _FUNCTIONS[name, arity](*operands)
    if isinstance(value, int):
        _check_bits(value.bit_length())
    elif operands and not math.isfinite(value) and all(map(math.isfinite, operands)):
        raise OverflowError
    return value


def _check_bits(bits: Number) -> None:
    if bits > limits.INTEGER_BITS:
        raise LimitError(
            f"A goal would compute an integer past the limit of {limits.INTEGER_BITS:,} bits."
        )


def _on_integers(function: Callable[..., Number]) -> Callable[..., Number]:
    return lambda *operands: function(*map(operator.index, operands))


def _divide(left: Number, right: Number) -> Number:
    is_exact = isinstance(left, int) and isinstance(right, int) and left % right == 0
    return left // right if is_exact else left / right


def _truncated_quotient(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


def _power(base: Number, exponent: Number) -> Number:
    if exponent == 0:
        return 1
    if isinstance(base, int) and (base == 1 or (base == 0 and exponent > 0)):
        return base
    if isinstance(base, int) and isinstance(exponent, int):
        if base == -1:
            return base if exponent % 2 else 1
        if exponent > 0:
            _check_bits((base.bit_length() - 1) * exponent)
            return int(base**exponent)
    return math.pow(base, exponent)


def _shift(value: int, places: int) -> int:
    if places <= 0 or value == 0:
        return value >> abs(places)
    _check_bits(places)
    return value << places


def _round(value: Number) -> int:
    whole = math.trunc(value)
    return whole + (1 if value > 0 else -1) * (abs(value - whole) >= 0.5)


def _sign(value: Number) -> Number:
    return type(value)(1 if value > 0 else -1) if value else value


def _most_significant_bit(value: int) -> int:
    if value <= 0:
        raise ValueError(value)
    return value.bit_length() - 1


def _copy_sign(size: Number, sign: Number) -> Number:
    return abs(size) * int(math.copysign(1, sign))


_FLOAT_FUNCTIONS = "sqrt exp log log2 log10 sin cos tan asin acos atan sinh cosh tanh"
_FUNCTIONS: dict[tuple[Any, int], Callable[..., Number]] = {
    ("pi", 0): lambda: math.pi,
    ("e", 0): lambda: math.e,
    ("inf", 0): lambda: math.inf,
    ("epsilon", 0): lambda: sys.float_info.epsilon,
    ("max_integer", 0): lambda: 2**63 - 1,
    ("min_integer", 0): lambda: -(2**63),
    **{(name, 1): getattr(math, name) for name in _FLOAT_FUNCTIONS.split()},
    ("asinh", 1): math.asinh,
    ("acosh", 1): math.acosh,
    ("atanh", 1): math.atanh,
    ("cot", 1): lambda value: 1 / math.tan(value),
    ("+", 1): operator.pos,
    ("-", 1): operator.neg,
    ("abs", 1): abs,
    ("sign", 1): _sign,
    ("float", 1): float,
    ("integer", 1): _round,
    ("round", 1): _round,
    ("truncate", 1): math.trunc,
    ("floor", 1): math.floor,
    ("ceiling", 1): math.ceil,
    ("float_integer_part", 1): lambda value: type(value)(math.trunc(value)),
    ("float_fractional_part", 1): lambda value: value - math.trunc(value),
    ("\\", 1): operator.invert,
    ("succ", 1): _on_integers(lambda value: value + 1),
    ("msb", 1): _on_integers(_most_significant_bit),
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): operator.mul,
    ("/", 2): _divide,
    ("//", 2): _on_integers(_truncated_quotient),
    ("rem", 2): _on_integers(lambda left, right: left - right * _truncated_quotient(left, right)),
    ("div", 2): _on_integers(operator.floordiv),
    ("mod", 2): _on_integers(operator.mod),
    ("gcd", 2): math.gcd,
    ("lcm", 2): math.lcm,
    ("min", 2): lambda *operands: min(operands, key=lambda each: (each, type(each) is int)),
    ("max", 2): lambda *operands: max(operands, key=lambda each: (each, type(each) is float)),
    ("**", 2): _power,
    ("^", 2): _power,
    ("<<", 2): _on_integers(_shift),
    (">>", 2): _on_integers(lambda value, places: _shift(value, -places)),
    ("/\\", 2): operator.and_,
    ("\\/", 2): operator.or_,
    ("xor", 2): operator.xor,
    ("log", 2): lambda base, value: math.log(value, base),
    ("atan", 2): math.atan2,
    ("atan2", 2): math.atan2,
    ("copysign", 2): _copy_sign,
}
