import pytest
from hypothesis import given

from lrgen.terms import Float, Var, identical, resolve, undo, unifiable, unify
from tests.terms.strategies import nested, seeded, terms

X, Y = Var("X"), Var("Y")


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (X, ("f", X)),
        (("f", X, Y), ("f", Y, ("g", X))),
        (("f", X, X), ("f", "a", "b")),
        (("f", "a"), ("f", "a", "a")),
        (1, Float(1.0)),
        (X, nested(20_000, X)),
    ],
    ids=["cycle", "indirect cycle", "clash", "arity", "float", "deep cycle"],
)
def test_terms_that_do_not_unify(left, right):
    assert not unifiable(left, right)
    assert not unifiable(right, left)


@pytest.mark.parametrize("depth", [2, 20_000])
def test_unify_and_resolve_at_any_depth(depth):
    bindings = {}
    assert unify(nested(depth, (X, Y)), nested(depth, ("g", "a")), bindings)
    assert identical(resolve(nested(depth, (X, Y)), bindings), nested(depth, ("g", "a")))


def test_the_left_variable_keeps_its_name():
    bindings = {}
    assert unify(X, Y, bindings)
    assert resolve(Y, bindings) is X


def test_undo_takes_back_later_bindings():
    bindings = {X: "a"}
    assert unify(Y, "b", bindings)
    undo(bindings, 1)
    assert bindings == {X: "a"}


@seeded
@given(terms, terms)
def test_a_unifier_makes_both_terms_identical(left, right):
    bindings = {}
    assert unify(left, right, bindings) == identical(
        resolve(left, bindings), resolve(right, bindings)
    )
