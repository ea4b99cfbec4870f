import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrgen.syntax import read_lf, read_term
from lrgen.terms import Var, make_list, variant_key
from lrgen.terms.writing import distinct_names, write_term
from tests.terms.strategies import USER_OPERATORS, nested, seeded, terms


@pytest.mark.parametrize(
    "text",
    [
        "see(X, Y)",
        "X^mod(Y, Z)",
        "[A, B | T]",
        "A + B * (C - -1)",
        "s(X) --> np(X), ([a] ; []), {X = 1}, \\+ b, !",
        "f((a, b), (a :- b), -, [;])",
        "-(1) + -a + - (a + b)",
        "(-) = mood:imperative",
        "f('John', 'O\\'Neill', \"a\\nb\", 1.0e-7, café, 'e\\x301\\', ',', '.')",
        "not a likes ~b & c",
        "a & (b + c)",
    ],
)
def test_a_term_prints_as_its_author_wrote_it(text):
    assert write_term(read_term(text, USER_OPERATORS), USER_OPERATORS) == text


def test_compact_omits_optional_spaces():
    term = read_term("f(mod(_, ynq), [a | T], a - -1)")
    assert write_term(term, compact=True) == "f(mod(_,ynq),[a|T],a- -1)"


def test_priority_decides_the_brackets():
    assert write_term((",", "a", "b"), priority=999) == "(a, b)"


def test_frozen_variables_and_open_functors():
    assert write_term(read_lf("f(A, _, _, '$VAR'(1))")) == "f(A, _, _, '$VAR'(1))"
    assert write_term((Var("Name"), Var("X"))) == "Name(X)"


def test_clashing_names_are_numbered():
    shared = Var("_")
    term = ("f", Var("X"), Var("X"), Var("X1"), Var("_"), shared, shared, Var("A"), ("$VAR", "A"))
    assert list(distinct_names(term).values()) == ["X", "X2", "X1", "_", "_1", "A1"]
    assert write_term(("f", shared), names={shared: "S"}) == "f(S)"


def test_deep_terms_print():
    assert write_term(nested(20_000)) == "f(" * 20_000 + "end" + ")" * 20_000
    assert write_term(make_list([0] * 20_000), compact=True) == "[" + "0," * 19_999 + "0]"


@seeded
@given(terms, st.booleans())
def test_what_is_written_reads_back(term, compact):
    text = write_term(term, USER_OPERATORS, compact=compact)
    assert variant_key(read_term(text, USER_OPERATORS)) == variant_key(term), text
