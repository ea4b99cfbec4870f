"""The value of an arithmetic expression, as SWI-Prolog computes it."""

import math
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from lrgen.support import limits
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import CONS, NIL, Float, Rational, String, Term, arguments, functor, make_rational

Number: TypeAlias = int | float | Fraction

NUMBER_TYPES = int, Float, Rational

_HUGE = sys.float_info.max
_UNSUPPORTED = {"random", "random_float", "cputime", "realtime"}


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
    if isinstance(value, int):
        return value
    return Float(value) if isinstance(value, float) else make_rational(*value.as_integer_ratio())


def _value(term: Term, values: list[Number]) -> Number:
    """Takes the values of the term's arguments off the end of `values`."""
    name, arity = functor(term)
    if type(term) is int:
        return term
    if type(term) is Float:
        return float(term)
    if type(term) is Rational:
        return Fraction(term.numerator, term.denominator)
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
    elif isinstance(value, Fraction):
        _check_bits(_bits(value))
        return value.numerator if value.denominator == 1 else value
    elif operands and not math.isfinite(value) and all(map(math.isfinite, operands)):
        raise OverflowError
    return value


def comparable(left: Number, right: Number) -> tuple[Number, Number]:
    """Beside a float, a fraction is compared as a float."""
    if {type(left), type(right)} == {float, Fraction} and all(
        -_HUGE < side < _HUGE for side in (left, right)
    ):
        return float(left), float(right)
    return left, right


def _bits(value: int | Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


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
    if isinstance(exponent, Fraction) and not isinstance(base, float):
        root = _exact_root(Fraction(base), exponent.denominator)
        if root is not None:
            base, exponent = root, exponent.numerator
        elif base < 0 and exponent.denominator % 2:
            return math.pow(-base, exponent) * (-1 if exponent.numerator % 2 else 1)
    if isinstance(base, Fraction) and isinstance(exponent, int):
        _check_bits((_bits(base) - 1) * abs(exponent))
        return base**exponent
    if isinstance(base, int) and isinstance(exponent, int):
        if base == -1:
            return base if exponent % 2 else 1
        if exponent > 0:
            _check_bits((base.bit_length() - 1) * exponent)
            return int(base**exponent)
    return math.pow(base, exponent)


def _exact_root(value: Fraction, degree: int) -> Fraction | None:
    if value < 0 and degree % 2 == 0:
        return None
    above, below = (round(abs(part) ** (1 / degree)) for part in value.as_integer_ratio())
    root = Fraction(above if value > 0 else -above, below)
    return root if root**degree == value else None


def _rationalize(value: Number) -> Number:
    """The first convergent of the float's continued fraction that reads back as that float."""
    if not isinstance(value, float):
        return value
    rest, earlier, last = Fraction(value), (0, 1), (1, 0)
    while True:
        whole = math.floor(rest)
        earlier, last = last, (whole * last[0] + earlier[0], whole * last[1] + earlier[1])
        if last[0] / last[1] == value:
            return Fraction(*last)
        rest = 1 / (rest - whole)


def _shift(value: int, places: int) -> int:
    if places <= 0 or value == 0:
        return value >> abs(places)
    _check_bits(places)
    return value << places


def _round(value: Any) -> int:
    whole: int = math.trunc(value)
    return whole + (1 if value > 0 else -1) * bool(abs(value - whole) >= 0.5)


def _sign(value: Number) -> Number:
    return type(value)(1 if value > 0 else -1) if value else value


def _most_significant_bit(value: int) -> int:
    if value <= 0:
        raise ValueError(value)
    return value.bit_length() - 1


def _copy_sign(size: Number, sign: Number) -> Number:
    return -size if math.copysign(1, size) != math.copysign(1, sign) else size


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
    ("rational", 1): Fraction,
    ("rationalize", 1): _rationalize,
    ("numerator", 1): lambda value: Fraction(value, 1).numerator,
    ("denominator", 1): lambda value: Fraction(value, 1).denominator,
    ("rdiv", 2): Fraction,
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
    ("min", 2): lambda *operands: min(
        operands, key=lambda number: (number, type(number) is not float)
    ),
    ("max", 2): lambda *operands: max(operands, key=lambda number: (number, type(number) is float)),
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
