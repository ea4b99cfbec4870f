"""Fractions, `'[]'` and `f()`. The values are SWI-Prolog 9's; where it raises, the goal fails."""

import pytest

from tests.engine.builtins.goals import FAILS, HOLDS, check

VALUES = {
    "1r3 + 1": "4r3",
    "1r3 * 3": "1",
    "1r2 + 0.25": "0.75",
    "1r3 / 2": "1r6",
    "2 rdiv 6": "1r3",
    "1r3 ** -2": "9",
    "4r9 ^ 1r2": "2r3",
    "-8 ** 1r3": "-2",
    "2 ** 1r2": "1.4142135623730951",
    "rational(0.25)": "1r4",
    "rationalize(0.1)": "1r10",
    "numerator(-2r6) + denominator(2)": "0",
    "round(-5r2)": "-3",
    "sign(-1r3)": "-1",
    "min(1r2, 0.5)": "0.5",
    "float_integer_part(7r2)": "3",
    "float_fractional_part(7r2)": "1r2",
}


@pytest.mark.parametrize(("expression", "value"), VALUES.items())
def test_arithmetic_on_fractions(expression, value):
    check(f"X is {expression}", [value])


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("X is 1r3 mod 2", FAILS),
        ("X is 0.5 rdiv 2", FAILS),
        ("X is 1 rdiv 0", FAILS),
        ("rational(1r3)", HOLDS),
        ("number(1r3)", HOLDS),
        ("integer(1r3)", FAILS),
        ("1r3 < 1r2", HOLDS),
        ("atom_number('-2r4', X)", ["-1r2"]),
        ("atom_length(1r3, X)", ["3"]),
        ("sum_list([1r3, 1r3], X)", ["2r3"]),
        (
            "msort([f(), a, '[]', 'Z', [], 1, 1r2, 0.5, 1r3], X)",
            ["[1r3, 0.5, 1r2, 1, [], 'Z', '[]', a, f()]"],
        ),
        ("atom_concat('[', ']', X)", ["'[]'"]),
        ("atom_concat('[', ']', [])", FAILS),
        ("atom_length('[]', X)", ["2"]),
        ("is_list('[]')", FAILS),
        ("f() =.. X", FAILS),
        ("compound_name_arguments(X, f, [])", ["f()"]),
        ("1r3 is 1 rdiv 3", HOLDS),
        ("1r3 =:= 0.3333333333333333", HOLDS),
        ("atom('[]')", HOLDS),
    ],
)
def test_goals(goal, expected):
    check(goal, expected)
