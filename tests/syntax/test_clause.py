import pytest

from tests.syntax.programs import clause_of, program_of

TEXT = "% 😀\n  s(cafe\u0301, -1) --> /* c */ (a ; b), ['x y', Z | T], [w].  % after\n"


@pytest.mark.parametrize(
    ("path", "whole", "name"),
    [
        ((1,), "s(cafe\u0301, -1)", "s"),
        ((1, 1), "cafe\u0301", "cafe\u0301"),
        ((1, 2), "-1", "-1"),
        ((2,), "(a ; b), ['x y', Z | T], [w]", ","),
        ((2, 1), "a ; b", ";"),
        ((2, 2, 1), "['x y', Z | T]", "["),
        ((2, 2, 1, 1), "'x y'", "'x y'"),
        ((2, 2, 1, 2, 2), "T", "T"),
    ],
)
def test_places(path, whole, name):
    clause = clause_of(TEXT)
    assert (clause.span_at(path).text, clause.name_span_at(path).text) == (whole, name)
    assert clause.path_at(clause.name_span_at(path).start) == path


def test_a_path_without_a_place_gets_the_nearest():
    clause = clause_of(TEXT)
    assert clause.span_at((1, 2, 7)).text == "-1"
    assert clause.path_at(TEXT.index("].")) == (2, 2, 2)
    assert clause.path_at(0) == clause.path_at(len(TEXT)) == ()


def test_places_follow_an_edit():
    before = program_of("a(x) --> [x].\n").clauses[0]
    after = program_of("b.\n\n a(x) --> [x].\n").clauses[1]
    assert after.constants is before.constants
    assert after.span.text == "a(x) --> [x]."
    assert str(after.span_at((2, 1))).endswith("main.dcg:3:12")
