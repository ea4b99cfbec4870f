import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrgen.support.errors import ReadError
from lrgen.syntax import from_python, read_lf, read_term
from lrgen.syntax.prolog.logical_forms import freeze
from lrgen.terms import Float, identical, make_list
from lrgen.terms.writing import write_term
from tests.terms.strategies import nested, seeded, terms


def outcome(read, text):
    try:
        return read(text)
    except ReadError as error:
        return ("error", str(error))


def read_in_full(text):
    return freeze(read_term(text))


def test_variables_are_frozen():
    frozen = [("$VAR", name) for name in ["A", "_#1", "A", "_#2"]]
    assert read_lf("f(A, _, A, _).") == ("f", *frozen)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("see(mary X)", "column 10: a comma or an operator is missing before `X`"),
        ("see(mary,\n john", "column 4: this `(` is never closed: `)` is missing"),
        ("a,\n,", "line 2, column 1: a term is missing before `,`"),
        ("a. b", "column 4: there is more text after the full stop"),
        (" % nothing", "column 11: a term is missing"),
    ],
)
def test_errors_give_the_column_and_the_cause(text, message):
    assert outcome(read_lf, text) == ("error", message)


@seeded
@given(terms, st.booleans())
def test_both_readers_agree_on_terms(term, compact):
    text = write_term(term, compact=compact)
    assert read_lf(text) == read_in_full(text)


def test_both_readers_agree_on_any_text():
    pieces = [
        *"(),,))[]] .'_-%\0",
        "f(",
        "f(",
        "X",
        "a",
        "a",
        "1",
        "-1.5",
        "'b c'",
        '"s"',
        "mod",
        "0'",
    ]
    chance = random.Random(1)
    for _ in range(10_000):
        text = "".join(chance.choices(pieces, k=chance.randint(1, 7)))
        assert outcome(read_lf, text) == outcome(read_in_full, text), text


def test_deep_forms():
    assert identical(read_lf("f(" * 20_000 + "end" + ")" * 20_000), nested(20_000))
    assert identical(from_python(nested(20_000)), nested(20_000))


def test_python_values():
    value = ("f", "cafe\u0301", 1, 1.0, [("g", "X"), []])
    assert from_python(value) == read_lf("f(café, 1, 1.0, [g('X'), []])")


@pytest.mark.parametrize("value", [None, True, (), (1, 2), ("f", {"a": 1})])
def test_other_python_values_are_refused(value):
    with pytest.raises(ReadError, match="logical form"):
        from_python(value)


def test_a_list_that_holds_itself_is_refused():
    value = []
    value.append(value)
    with pytest.raises(ReadError, match="limit"):
        from_python(value)


def test_a_familiar_outline_hides_no_fault():
    for number in range(100):
        assert read_lf(f"f(g(a{number}), b)") == ("f", ("g", f"a{number}"), "b")
    names = [
        *["a", " b", "X", "1", "-2.5", "'q r'", '"s"'] * 3,
        "",
        "_",
        "a b",
        "é",
        "'",
        "f ",
        "\0",
    ]
    after = ["", "", "", "", "", " ", "x", ".", "+1"]
    pick = random.Random(0).choice
    for _ in range(2000):
        text = "{}({}({}){},{}){}".format(*map(pick, [names] * 3 + [after, names, after]))
        assert outcome(read_lf, text) == outcome(read_in_full, text)


def test_plain_tuples_are_taken_as_they_stand():
    value = ("see", ("many", "cat", 2), "al")
    assert from_python(value) is value


def test_other_values_deep_inside_are_still_converted():
    term = from_python(("f", ("g", 1.0), ("g", ["a"]), ("g", "e\u0301")))
    assert term == ("f", ("g", Float(1)), ("g", make_list(["a"])), ("g", "é"))


@pytest.mark.parametrize("bad", [True, None, (), (1, "a"), (("g", "a"), "b")])
def test_bad_values_deep_inside_are_still_refused(bad):
    with pytest.raises(ReadError):
        from_python(("f", "a", ("g", bad)))
