import pytest

from lrgen.diagnostics.checking import check
from tests.helpers import compilation, sentences

RECORD = """
    :- use_module(library(record)).
    :- record point(x:integer=0, 'the y'=none, tags:list(atom)=[]).
"""


@pytest.mark.parametrize(
    ("goal", "values"),
    [
        ("default_point(V)", ["point(0,none,[])"]),
        ("'point_the y'(P, V)", ["b"]),
        ("point_data(V, P, 1)", ["x"]),
        ("set_x_of_point(2, P, V)", ["point(2,b,[c])"]),
        ("set_x_of_point(two, P, V)", []),
        ("make_point([tags([d]), x(3)], V)", ["point(3,none,[d])"]),
        ("make_point([z(1), x(3)], _, V)", ["[z(1)]"]),
        ("is_point(P), V = yes", ["yes"]),
        ("is_point(point(1, b, [2])), V = yes", []),
    ],
)
def test_as_library_record_defines_them(tmp_path, goal, values):
    compiled = compilation(tmp_path, f"{RECORD}s(f(P)) --> {{ {goal}, nonvar(P) }}, [V].")
    assert sentences(compiled, "f(point(1, b, [c]))") == values


def test_rules_may_share_a_record_through_its_accessors(tmp_path):
    rules = """
        s(P) --> across(P), up(P).
        across(P) --> { point_x(P, X), integer(X) }, [X].
        up(P) --> { 'point_the y'(P, none) }.
        up(P) --> { 'point_the y'(P, top) }, [up].
    """
    compiled = compilation(tmp_path, RECORD + rules)
    assert sentences(compiled, '{"x": 3, "the y": "top"}') == ["3 up"]
    assert [diagnostic.message for diagnostic in check(compiled)] == []
