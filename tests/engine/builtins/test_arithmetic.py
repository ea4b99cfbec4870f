import pytest

from lrgen.support.errors import GoalError
from tests.engine.builtins.goals import FAILS, HOLDS, WAITS, check


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("X is 7 - 2 * 3", ["1"]),
        ("X is 6 / 2", ["3"]),
        ("X is 7 / 2", ["3.5"]),
        ("X is -7 // 2", ["-3"]),
        ("X is -7 div 2", ["-4"]),
        ("X is -7 mod 2", ["1"]),
        ("X is -7 rem 2", ["-1"]),
        ("X is round(-2.5)", ["-3"]),
        ("X is 2 ** 70", ["1180591620717411303424"]),
        ("X is 2 ** -1", ["0.5"]),
        ("X is max(1, 2.0) + min(1, 2.0)", ["3.0"]),
        ('X is "a" + [1]', ["98"]),
        ("1 is 1.0", FAILS),
        ("1 =:= 1.0", HOLDS),
        ("1 =\\= 1.0", FAILS),
        ("1 < X", WAITS),
    ],
)
def test_evaluation(goal, expected):
    check(goal, expected)


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("foo > 1", FAILS),
        ("foo > X", FAILS),
        ("X is 1 / 0", FAILS),
        ("X is 1.5 mod 2", FAILS),
        ("X is sqrt(-1)", FAILS),
        ("X is 1.0e308 * 10", FAILS),
        ('X is "ab"', FAILS),
        ("foo is X + 1", FAILS),
        ("succ(a, X)", FAILS),
        ("between(a, 3, X)", FAILS),
    ],
)
def test_ill_typed_goals_have_no_solution(goal, expected):
    check(goal, expected)


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("205 is 100 * H + 5", ["2"]),
        ("206 is 100 * H + 5", FAILS),
        ("3 is 10 - X", ["7"]),
        ("3 is -(X - 10)", ["7"]),
        ("0 is 0 * X", WAITS),
        ("4 is X + X", WAITS),
        ("4 is X + Y", WAITS),
        ("4 is X // 2", WAITS),
        ("4.0 is X + 1", WAITS),
        ("X + 1 =:= 2 * 2", ["3"]),
        ("7 =:= 2 * X", WAITS),
    ],
)
def test_one_unknown_is_solved_for(goal, expected):
    check(goal, expected)


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("succ(X, 1)", ["0"]),
        ("succ(X, 0)", FAILS),
        ("succ(X, Y)", WAITS),
        ("plus(1, X, 3)", ["2"]),
        ("plus(X, 1, 3)", ["2"]),
        ("plus(1, 2, 4)", FAILS),
        ("between(1, 3, X)", ["1", "2", "3"]),
        ("between(1, inf, 7)", HOLDS),
        ("between(1, inf, X)", WAITS),
        ("numlist(2, 4, L)", ["[2, 3, 4]"]),
        ("numlist(L, H, [2, X])", ["2, 3, 3"]),
        ("sum_list([1, 2.5], X)", ["3.5"]),
        ("sum_list([1, Y], X)", WAITS),
        ("max_list([1, 3, 2], X)", ["3"]),
        ("min_list([], X)", FAILS),
    ],
)
def test_integer_relations(goal, expected):
    check(goal, expected)


def test_a_random_number_is_refused_and_does_not_just_fail():
    with pytest.raises(GoalError, match="random/1"):
        check("X is random(6)", FAILS)
