import pytest

import lrgen
from lrgen.diagnostics.checking import check, errors_in
from tests.diagnostics.marking import assert_marks, compiled, unmarked

DIGITS = "d(1) --> [one].\nd(2) --> [two].\n"

STUCK = {
    "a counter in a helper": (
        "k(0) --> [].\nk(N) --> [k], k(M), { «not-invertible:up(M, N)» }.\nup(M, N) :- N is M + 1."
    ),
    "two recursive parts": (
        "s(f(V)) --> e(V).\ne(V) --> d(V).\n"
        "e(V) --> ['('], e(A), e(B), [')'], { A > 0, «not-invertible:V is A * B» }.\n" + DIGITS
    ),
    "any two numbers": (
        "e(V) --> n(A), [+], n(B), { «not-invertible:V is A + B» }.\nn(N) --> [N], { number(N) }."
    ),
    "a square": ("s(V) --> [N, squared], { «not-invertible:V is N * N» }."),
    "a sum of a list": (
        "s(V) --> ds(L), { «not-invertible:sum_list(L, V)» }.\n"
        "ds([]) --> [].\nds([D | L]) --> d(D), ds(L).\n" + DIGITS
    ),
}

RUNS_BACKWARDS = {
    "a counter in an accumulator": (
        "s(N) --> k(0, N).\nk(N, N) --> [].\nk(A, N) --> [k], { B is A + 1 }, k(B, N).",
        "2",
        ["k k"],
    ),
    "a counter": ("k(0) --> [].\nk(N) --> [k], k(M), { N is M + 1 }.", "2", ["k k"]),
    "a counter through two rules": (
        "a(0) --> [].\na(N) --> [a], b(M), { N is M + 1 }.\nb(N) --> [b], a(N).",
        "2",
        ["a b a b"],
    ),
    "a counter with a steady argument": (
        "s(k(W, N)) --> k(W, N).\nk(_, 0) --> [].\nk(W, N) --> [W], k(W, M), { N is M + 1 }.",
        "k(ho, 3)",
        ["ho ho ho"],
    ),
    "a calculator": (
        "e(V) --> d(V).\ne(V) --> d(A), [+], e(B), { V is A + B }.\n" + DIGITS,
        "2",
        ["two", "one + one"],
    ),
    "a length by hand": (
        "s(N) --> ds(L), { len(L, N) }.\nds([]) --> [].\nds([x | L]) --> [x], ds(L).\n"
        "len([], 0).\nlen([_ | T], N) :- len(T, M), N is M + 1.",
        "2",
        ["x x"],
    ),
    "two steps": (
        "k(0) --> [].\nk(N) --> [k], k(M), { H is M + 1, N is 2 * H - 1 }.",
        "3",
        ["k k"],
    ),
}


@pytest.mark.parametrize("name", STUCK)
def test_the_goal_in_the_way_gets_a_warning_and_the_grammar_loads(tmp_path, name):
    assert_marks(tmp_path, STUCK[name])
    grammar = compiled(tmp_path, unmarked(STUCK[name]))
    assert not errors_in(grammar)
    assert [diagnostic.code for diagnostic in check(grammar)] == ["not-invertible"]


@pytest.mark.parametrize("name", RUNS_BACKWARDS)
def test_a_rule_that_runs_backwards_gets_no_alarm(tmp_path, name):
    text, form, sentences = RUNS_BACKWARDS[name]
    assert {found.code for found in check(compiled(tmp_path, text))} <= {"reduce-conflict"}
    (path := tmp_path / "backwards.dcg").write_text(text)
    assert list(lrgen.load(path).paraphrases(form)) == sentences


@pytest.mark.parametrize(
    ("name", "advice"),
    [("a counter in a helper", "N > 0, M is N - 1"), ("any two numbers", "as in `A + B`")],
)
def test_the_message_says_how_to_restate_the_rule(tmp_path, name, advice):
    [found] = assert_marks(tmp_path, STUCK[name])
    assert advice in found.message
