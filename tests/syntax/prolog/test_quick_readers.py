"""The short cuts for logical forms give what the full reader and the full conversion give."""

import random

import pytest

from lrgen.support.errors import ReadError
from lrgen.syntax import from_python, read_lf, read_term
from lrgen.syntax.prolog.logical_forms import freeze
from lrgen.terms import Float, make_list


def outcome(read, text):
    try:
        return repr(read(text))
    except ReadError as error:
        return str(error)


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
        assert outcome(read_lf, text) == outcome(lambda text: freeze(read_term(text)), text)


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
