import pytest

from lrgen.terms import (
    Var,
    identical,
    is_ground,
    positions,
    rename,
    substitute,
    subterm_at,
    subterms,
    variables,
    variant_key,
)
from tests.terms.strategies import nested

X, Y = Var("X"), Var("Y")
depths = pytest.mark.parametrize("depth", [2, 20_000])


def test_subterms_and_positions_run_left_to_right():
    term = ("f", ("g", "a"), "b")
    assert list(subterms(term)) == [term, ("g", "a"), "a", "b"]
    assert list(positions(term, 1)) == [((), term), ((1,), ("g", "a")), ((2,), "b")]
    assert [subterm_at(term, path) for path in [(1, 1), (3,), (2, 1)]] == ["a", None, None]


@depths
def test_variables_include_an_open_functor(depth):
    assert variables(nested(depth, (Y, X, Y))) == [Y, X]
    assert not is_ground(nested(depth, (Y, "a")))
    assert is_ground(nested(depth))


@depths
def test_identical_tells_variables_apart(depth):
    assert identical(nested(depth, ("g", X, Y)), nested(depth, ("g", X, Y)))
    assert not identical(nested(depth, ("g", X, Y)), nested(depth, ("g", Y, X)))
    assert not identical(nested(depth, "a"), nested(depth, "b"))


def test_variants_share_a_key():
    assert variant_key(("f", X, Y, X)) == variant_key(("f", Y, X, Y))
    assert variant_key(("f", X, Y)) != variant_key(("f", X, X))
    assert variant_key(("f", ("g", "a"), "b")) != variant_key(("f", ("g", "a", "b")))
    assert variant_key(X) != variant_key(0)


@depths
def test_substitute_replaces_once(depth):
    swapped = substitute(nested(depth, ("g", X, Y)), {X: Y, Y: X})
    assert identical(swapped, nested(depth, ("g", Y, X)))


@depths
def test_rename_keeps_copies_linked(depth):
    fresh = {}
    copy = rename(("p", X, nested(depth, ("g", X, Y))), fresh)
    assert identical(copy, ("p", fresh[X], nested(depth, ("g", fresh[X], fresh[Y]))))
    assert rename(Y, fresh) is fresh[Y] is not Y
