import pytest

from lrgen.terms import Float, String, Var, variables
from lrgen.terms.writing import write_term
from tests.syntax.programs import clause_of, program_of


def test_holes_are_the_constants_in_text_order():
    clause = clause_of("vt(X^see(X, -1, -2.5)) --> ['Sees', ?], \"s\", !, {}, [].")
    assert clause.constants == ("vt", "see", -1, Float(-2.5), "Sees", "?", String("s"))
    names = {hole: f"H{number}" for number, hole in enumerate(clause.shape.holes)}
    expected = "H0(X^H1(X, H2, H3)) --> [H4, H5], H6, !, {}, []"
    assert write_term(clause.shape.template, names=names) == expected


def test_instantiate_takes_any_terms_and_renames_the_variables():
    shape, name = clause_of("f(X, a, X).").shape, Var("Name")
    first, second = shape.instantiate([name, ("g", 1)]), shape.instantiate(["f", "a"])
    assert write_term(first) == "Name(X, g(1), X)"
    assert first[0] is name
    assert not set(variables(first)) & set(variables(second))


def test_a_lexicon_shares_its_shapes():
    first, second = program_of("np(ann) --> [ann].\nnp('Bo') --> [bo].").clauses
    assert first.shape is second.shape
    assert first.term is first.term


@pytest.mark.parametrize(
    ("other", "is_same"),
    [
        ("g( Y , 'B' )-->% comment\n  (c(Y)).", True),
        ("f(X, mod) --> b(X).", True),
        ("f(X, 1) --> b(X).", False),
        ('f(X, "a") --> b(X).', False),
        ("f(X, a) --> b(Y).", False),
        ("f(X, a) :- b(X).", False),
        ("f(X, []) --> b(X).", False),
        ("f(X, a) --> /*head*/ b(X).", False),
    ],
)
def test_keys(other, is_same):
    assert (clause_of("f(X, a) --> b(X).").shape.key == clause_of(other).shape.key) == is_same


@pytest.mark.parametrize(
    ("body", "marked"),
    [
        ("/*head*/ a(X), b(X)", ["a(X)"]),
        ("a(X), /* head */ % why\n b(X) : S, c", ["b(X) : S"]),
        ("(/*head*/ a, b ; c, /*head*/ d)", ["a", "d"]),
        ("/*head*/ (a ; b), c", ["a ; b"]),
        ("/* the head */ a, '/*head*/'", []),
    ],
)
def test_head_marks(body, marked):
    clause = clause_of(f"s --> {body}.")
    assert [clause.span_at(path).text for path in sorted(clause.shape.head_marks)] == marked
