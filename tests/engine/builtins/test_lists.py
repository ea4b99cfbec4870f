import pytest

from tests.engine.builtins.goals import FAILS, HOLDS, WAITS, check


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("member(X, [a, b])", ["a", "b"]),
        ("memberchk(k-V, [k-1, j-2, k-3])", ["1", "3"]),
        ("member(a, [b, a, a])", HOLDS),
        ("member(a, [b|T])", WAITS),
        ("member(c, [a, b])", FAILS),
        ("append([a], B, C)", ["T, [a|T]"]),
        ("append(A, [b], [a, b])", ["[a]"]),
        ("append(A, B, [a])", ["[], [a]", "[a], []"]),
        ("append(A, [x|B], [x, a, x])", ["[], [a, x]", "[x, a], []"]),
        ("append(A, [b], C)", WAITS),
        ("append([[a], [b]], L)", ["[a, b]"]),
        ("append([A, [x], B], [a, x, x])", ["[a], [x]", "[a, x], []"]),
        ("length([a|T], 2)", ["[_]"]),
        ("length(L, N)", WAITS),
        ("length(L, -1)", FAILS),
        ("same_length(L, [a])", ["[_]"]),
        ("nth1(N, [a, b, a], a)", ["1", "3"]),
        ("nth0(1, L, a)", ["[_, a|_]"]),
        ("nth1(0, [a], X)", FAILS),
        ("nth1(2, L, x, [a, b])", ["[a, x, b]"]),
        ("nth0(N, [a, b], X, R)", ["0, a, [b]", "1, b, [a]"]),
        ("select(X, [a, b], R)", ["a, [b]", "b, [a]"]),
        ("select(x, L, [a])", ["[x, a]", "[a, x]"]),
        ("last([a, b], X)", ["b"]),
        ("reverse(L, [a, b])", ["[b, a]"]),
        ("reverse(foo, L)", FAILS),
        ("permutation(L, [a, b])", ["[a, b]", "[b, a]"]),
        ("permutation([a, b, a], [b, a, a])", HOLDS),
        ("permutation([a, b, a], [b, b, a])", FAILS),
        ("flatten([a, [[b], []], c], L)", ["[a, b, c]"]),
        ("flatten([a, X], L)", WAITS),
    ],
)
def test_lists_in_each_finite_mode(goal, expected):
    check(goal, expected)


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("sort([b, a, b, 1], L)", ["[1, a, b]"]),
        ("sort([b, X], L)", WAITS),
        ("msort([b, a, b], L)", ["[a, b, b]"]),
        ("msort(L, [a, b])", ["[a, b]", "[b, a]"]),
        ("msort(L, [b, a])", FAILS),
        ("keysort([b-X, a-2, b-1], L)", ["V, [a-2, b-V, b-1]"]),
        ("sort(1, @>=, [f(1, a), f(2, b), f(1, c)], L)", ["[f(2, b), f(1, a), f(1, c)]"]),
        ("max_member(X, [a, f(a), 3])", ["f(a)"]),
        ("list_to_set([b, a, b], L)", ["[b, a]"]),
        ("is_set([a, a])", FAILS),
        ("subtract([a, b, c], [b], L)", ["[a, c]"]),
        ("intersection([a, b], [b, c], L)", ["[b]"]),
        ("union([a, b], [b, c], L)", ["[a, b, c]"]),
        ("delete([a, b, a], a, L)", ["[b]"]),
    ],
)
def test_sorting_and_sets(goal, expected):
    check(goal, expected)
