import pytest

from lrgen.terms import Var, make_list
from tests.engine.builtins.goals import FAILS, HOLDS, WAITS, check, solve


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("atom(X)", WAITS),
        ("atom([])", FAILS),
        ("atomic([])", HOLDS),
        ('atom("a")', FAILS),
        ("integer(1.0)", FAILS),
        ("compound('$VAR'('A'))", HOLDS),
        ("var(X)", WAITS),
        ("var(f(X))", FAILS),
        ("nonvar(f(X))", ["_"]),
        ("ground(f(X))", WAITS),
        ("is_list([a|T])", WAITS),
        ("is_list([a|b])", FAILS),
    ],
)
def test_type_tests(goal, expected):
    check(goal, expected)


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("f(a, b) =.. L", ["[f, a, b]"]),
        ("T =.. [f, a]", ["f(a)"]),
        ("T =.. [1]", ["1"]),
        ("T =.. [1, a]", FAILS),
        ("T =.. []", FAILS),
        ("T =.. [f|Rest]", WAITS),
        ("functor(f(a), N, A)", ["f, 1"]),
        ("functor(T, f, 2)", ["f(_, _)"]),
        ("functor(T, f, -1)", FAILS),
        ("functor(T, f, N)", WAITS),
        ("arg(N, f(a, b), A)", ["1, a", "2, b"]),
        ("arg(3, f(a, b), A)", FAILS),
        ("compound_name_arguments(T, f, [a])", ["f(a)"]),
        ("copy_term(f(a), T)", ["f(a)"]),
    ],
)
def test_taking_apart_and_building(goal, expected):
    check(goal, expected)


def test_arguments_need_not_wait_for_their_functor():
    name = Var()
    ((built, _),) = solve(("=..", Var(), make_list([name, "a"])))
    assert built == (name, "a")
