import pytest

from tests.engine.builtins.goals import FAILS, HOLDS, WAITS, check


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("f(X, b) = f(a, Y)", ["a, b"]),
        ("X = f(X)", FAILS),
        ("f(X) == f(X)", ["_"]),
        ("f(X) == f(a)", WAITS),
        ("f(X) == g(a)", FAILS),
        ("1 == 1.0", FAILS),
        ("dif(X, a)", WAITS),
        ("dif(f(X, X), f(a, b))", ["_"]),
        ("a \\= a", FAILS),
        ("X \\== X", FAILS),
        ("true", HOLDS),
        ("fail", FAILS),
    ],
)
def test_identity_waits_while_it_could_go_either_way(goal, expected):
    check(goal, expected)


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("1.0 @< 1", HOLDS),
        ("2 @< a", HOLDS),
        ("g(a) @< f(a, a)", HOLDS),
        ("f(a, X) @< f(b, X)", ["_"]),
        ("f(X, a) @< f(b, b)", WAITS),
        ("a @>= b", FAILS),
        ("compare(O, f(b), f(a))", ["(>)"]),
    ],
)
def test_standard_order(goal, expected):
    check(goal, expected)
