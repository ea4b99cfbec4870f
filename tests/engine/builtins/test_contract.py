"""What the solver and the checks may assume of every built-in."""

from itertools import islice, product

import pytest

from lrgen.engine.builtins import BUILTINS, why_unsupported
from lrgen.engine.procedural import PROCEDURAL
from lrgen.support.errors import LimitError
from lrgen.syntax import read_term
from lrgen.terms import NIL, Float, String, Var, is_ground, make_list, resolve, unify
from tests.engine.builtins.goals import solve

SAMPLES = [Var(), 1, "a", make_list(["a", "b"]), ("f", Var()), NIL, String("a"), Float(1.5), -1]
SAMPLES += [make_list(["a"], Var()), make_list([1, 2]), make_list(["a"], "b"), (Var(), "a"), ""]


@pytest.mark.parametrize(("name", "arity"), [key for key in BUILTINS if key != PROCEDURAL])
def test_any_arguments_are_answered_as_the_modes_promise(name, arity):
    builtin = BUILTINS[name, arity]
    for given in product(SAMPLES if arity < 4 else SAMPLES[:5], repeat=arity):
        solutions = builtin.solve(*given)
        is_ready = any(all(is_ground(given[at - 1]) for at in mode) for mode in builtin.modes)
        if solutions is None:
            splits_at_nothing = name in ("atomic_list_concat", "concat_atom") and given[1] == ""
            assert not is_ready or splits_at_nothing, given
            continue
        assert not isinstance(solutions, list | tuple) or len(solutions) <= 1, given
        for solution in islice(solutions, 20):
            assert len(solution) == arity
            bindings = {}
            if unify(given, solution, bindings):
                assert not (builtin.is_test and bindings), given
                assert not is_ready or is_ground(resolve(given, bindings)), given


@pytest.mark.parametrize(
    "goal",
    [
        "X is 2 ** (10 ** 10)",
        "X is 1 << 10000000000",
        "length(L, 1000000000)",
        "functor(T, f, 1000000000)",
        "nth1(1000000000, L, a)",
        "numlist(1, 1000000000, L)",
    ],
)
def test_a_huge_result_is_refused(goal):
    with pytest.raises(LimitError, match="limit"):
        solve(read_term(goal))


def test_nothing_recurses_on_depth():
    def deep(leaf):
        for _ in range(10_000):
            leaf = ("+", leaf, 1)
        return leaf

    assert solve(("is", Var(), deep(0)))[0][0] == 10_000
    assert solve(("is", 0, deep(Var())))
    assert solve(("==", deep(0), deep(0)))
    assert solve(("@<", deep(0), deep(1)))
    assert solve(("sort", make_list([deep(1), deep(0), deep(1)]), Var()))
    assert solve(("atom_length", 10**9_999, Var()))[0][1] == 10_000


def test_splitting_gives_up_on_a_dead_end_once():
    parts = make_list([*(Var() for _ in range(30)), "b"])
    assert list(solve(("atomic_list_concat", parts, "a" * 60))) == []


@pytest.mark.parametrize(
    ("name", "arity", "verdict"),
    [("dif", 2, True), ("var", 1, True), ("==", 2, False), ("atom", 1, False), ("<", 2, None)],
)
def test_verdict_on_a_goal_that_still_waits(name, arity, verdict):
    assert BUILTINS[name, arity].holds_when_open is verdict


def test_only_what_is_not_built_in_is_explained():
    assert "argument" in why_unsupported("assertz", 1)
    assert why_unsupported("noun", 1) is None
    assert not [key for key in BUILTINS if why_unsupported(*key)]
