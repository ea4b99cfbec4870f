import pickle
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum

import pytest

import lrgen
from tests.helpers import compilation

DECLARATIONS = """
    :- use_module(library(record)).
    :- record address(town, 'post code':atom=none).
    :- record order(id, count:integer=1, price:number=none, paid:boolean=false,
                    size:oneof([small, large])=small, tags:list(atom)=[], to:address=none).
    s(X) --> [X].
"""


@dataclass
class Address:
    town: str
    post_code: str | None = None


class Size(Enum):
    BIG = "large"


@pytest.fixture(scope="module")
def grammar(tmp_path_factory):
    return lrgen.load(compilation(tmp_path_factory.mktemp("records"), DECLARATIONS).path)


def field(grammar, key, value):
    return grammar.read({"id": "a", key: value}).as_dict().get(key, "the default")


def test_keys_come_in_any_order_and_case_and_the_rest_take_defaults(grammar):
    given = {"To": Address("Leeds", "007"), "tags": ["x", "y"], "ID": "007", "count": "007"}
    term = "order('007', 7, none, false, small, [x, y], address('Leeds', '007'))"
    assert str(grammar.read(given)) == term
    assert grammar.read(term).as_dict() == {
        "id": "007",
        "count": 7,
        "tags": ["x", "y"],
        "to": {"town": "Leeds", "post code": "007"},
    }


def test_a_record_as_json_text_as_a_dataclass_and_inside_a_tuple(grammar):
    assert grammar.read('{"town": "Hull"}') == grammar.read(Address("Hull"))
    assert str(grammar.read(("both", [{"town": "Hull"}]))) == "both([address('Hull', none)])"


@pytest.mark.parametrize("nothing", [None, float("nan"), "", "  ", Decimal("NaN"), "none"])
def test_what_counts_as_missing(grammar, nothing):
    assert field(grammar, "price", nothing) == "the default"


@pytest.mark.parametrize(
    ("key", "given", "value"),
    [
        ("count", 3.0, 3),
        ("count", "1,200", 1200),
        ("count", "−1 200", -1200),
        ("price", "1.234,5", 1234.5),
        ("price", "1,234.5", 1234.5),
        ("price", "12,5", 12.5),
        ("price", "1.234", 1.234),
        ("price", "1E3", 1000.0),
        ("price", Decimal("2.50"), 2.5),
        ("paid", "YES", True),
        ("paid", True, True),
        ("size", "Large", "large"),
        ("size", Size.BIG, "large"),
        ("tags", "a, b; c", ["a, b", "c"]),
        ("tags", '["a;b", 2]', ["a;b", "2"]),
        ("id", date(2024, 3, 1), "2024-03-01"),
        ("id", " cafe\u0301 ", "café"),
    ],
)
def test_the_declared_type_decides(grammar, key, given, value):
    found = field(grammar, key, given)
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize("text", ["X", "f(a)", "[]", "a'b\\", "1 + 2", "_", "% c", '{"id": 1}'])
def test_a_value_is_never_read_as_prolog(grammar, text):
    lf = grammar.read({"id": text})
    assert (lf.arguments[0].name, lf.as_dict()) == (text, {"id": text})
    assert grammar.read(str(lf)) == lf


def deep():
    nested = []
    nested.append(nested)
    return nested


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"id": 1, "cuont": 2}, "field `cuont`: the record `order` has no such .* mean `count`"),
        ({"count": 2}, "field `id`: it has no value"),
        ({"id": 1, "Id": 2}, "field `Id`: `id` already gives"),
        ({"id": 1, "count": "2.5"}, "`2.5` is not a whole number"),
        ({"id": 1, "count": "1.200"}, "can be read in two ways"),
        ({"id": 1, "price": "1,200"}, "can be read in two ways"),
        ({"id": 1, "price": float("inf")}, "not a finite number"),
        ({"id": 1, "price": "9" * 5000}, "passes the limit"),
        ({"id": 1, "size": "lrage"}, "did you mean `large`"),
        ({"id": 1, "tags": ["a", None]}, r"field `tags\[1\]`"),
        ({"id": 1, "to": {"twon": "x"}}, "field `to.twon`: .* mean `town`"),
        ({"id": 1, "to": "Hull"}, "`Hull` is not a record"),
        ({"id": object()}, "cannot hold"),
        ({"id": deep()}, "nesting limit"),
    ],
)
def test_a_fault_names_its_field(grammar, given, message):
    with pytest.raises(lrgen.ReadError, match=message) as raised:
        grammar.read(given)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_keys_that_fit_two_records_are_not_guessed_at(tmp_path):
    text = ":- use_module(library(record)).\n:- record win(team), loss(team).\ns(X) --> [X]."
    grammar = lrgen.load(compilation(tmp_path, text).path)
    with pytest.raises(lrgen.ReadError, match="fit both `win` and `loss`"):
        grammar.read({"team": "a"})
    assert (
        str(grammar.read(dataclass(type("Loss", (), {"__annotations__": {"team": str}}))("a")))
        == "loss(a)"
    )


def test_without_a_declaration(tmp_path):
    grammar = lrgen.load(compilation(tmp_path, "s(X) --> [X].").path)
    with pytest.raises(lrgen.ReadError, match="declares no record"):
        grammar.read({"a": 1})
    assert grammar.read('{"a": 1}').name == "{}"
    with pytest.raises(ValueError, match="not a record"):
        grammar.read("f(a)").as_dict()


def test_a_faulty_declaration_is_marked(tmp_path):
    text = ":- use_module(library(record)).\n:- record a(x), b(Name).\ns(X) --> [X]."
    [error] = compilation(tmp_path, text).grammar.errors
    assert error.span.text == "b(Name)"
    assert "quote a name that begins with a capital" in error.message
