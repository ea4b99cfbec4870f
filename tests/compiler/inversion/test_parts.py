"""The orders here are those of the release, which solved such nonterminals at reduce time."""

import pytest

import lrgen
from tests.helpers import compilation, lf_of, sentences

PARCELS = """
    s(parcel(Who, Size, Colour, Town)) --> name(Who), [sends], details(Size, Colour, Town).
    details(Size, Colour, Town) --> goods(Size, Colour), [to], name(Town).
    goods(Size, Colour) --> [a], size(Size), colour(Colour), [box].
    name(Name) --> [Name], { atom(Name) }.
    size(small) --> [small].
    size(large) --> [large].
    colour(red) --> [red].
    colour(blue) --> [blue].
"""
PARTS = """
    open(X) --> [X], { atom(X) }.
    open(X) --> [the, X], { atom(X) }.
    closed(a) --> [a1].
    closed(b) --> [].
    closed(a) --> [a2, a3].
"""


def test_new_values_for_its_parts_take_no_search(tmp_path):
    compiled = compilation(tmp_path, PARCELS)
    assert sentences(compiled, "parcel(al, small, red, rome)") == [
        "al sends a small red box to rome"
    ]
    forest = compiled.generator.forest(lf_of(compiled, "parcel(bo, large, blue, oslo)"))
    assert list(forest.sentences()) == ["bo sends a large blue box to oslo"]
    assert not any(forest.steps.values())


@pytest.mark.parametrize(
    ("rules", "lf", "expected"),
    [
        (
            "s(f(A, B)) --> both(A, B). both(A, B) --> closed(A), open(B).",
            "f(a, x)",
            ["a1 x", "a1 the x", "a2 a3 x", "a2 a3 the x"],
        ),
        (
            "s(f(A, B, C)) --> both(A, B), closed(C). both(A, B) --> closed(A), closed(B).",
            "f(a, b, a)",
            ["a1 a1", "a1 a2 a3", "a2 a3 a1", "a2 a3 a2 a3"],
        ),
        (
            "s(f(A, B, C)) --> both(A, B), closed(C). both(A, B) --> closed(A), [B].",
            "f(a, x, a)",
            ["a1 x a1", "a2 a3 x a1", "a1 x a2 a3", "a2 a3 x a2 a3"],
        ),
    ],
)
def test_paraphrases_keep_their_order(tmp_path, rules, lf, expected):
    assert sentences(compilation(tmp_path, f"{rules}\n{PARTS}"), lf) == expected


def test_it_may_recur_on_its_parts(tmp_path):
    text = """
        s(zip(Keys, Values)) --> pairs(Keys, Values).
        pairs([], []) --> [].
        pairs([Key | Keys], [Value | Values]) --> [Key, is, Value], pairs(Keys, Values).
    """
    compiled = compilation(tmp_path, text)
    assert sentences(compiled, "zip([a, b], [1, 2])") == ["a is 1 b is 2"]
    assert sentences(compiled, "zip([a, b], [1])") == []


def test_it_does_not_recur_inside_itself_with_the_same_parts(tmp_path):
    text = """
        s(f(A, B)) --> both(A, B).
        both(A, B) --> [swapped], both(B, A).
        both(a, B) --> [a, B].
    """
    compiled = compilation(tmp_path, text)
    assert sentences(compiled, "f(a, x)") == ["a x"]
    assert sentences(compiled, "f(x, a)") == ["swapped a x"]


def test_the_fast_path_follows_it_for_values_never_seen(tmp_path, monkeypatch):
    generator = compilation(tmp_path, PARCELS).generator
    generator.first(("parcel", "al", "small", "red", "rome"))
    generator.first(("parcel", "al", "large", "blue", "rome"))
    monkeypatch.delattr(type(generator), "forest")
    said = generator.first(("parcel", "bo", "large", "red", "oslo"))
    assert said == "bo sends a large red box to oslo"


def test_rival_rules_do_not_visit_a_part_twice_at_every_level(tmp_path):
    text = """
        s(f(A, B)) --> one(A, B).
        s(f(A, B)) --> other(A, B).
        s(z) --> [z].
        one(A, B) --> s(A), [B].
        other(A, B) --> [B], s(A).
    """
    generator, lf = compilation(tmp_path, text).generator, "z"
    for _ in range(60):
        lf = ("f", lf, "b")
    assert [generator.first(lf) for _ in range(2)] == ["z" + " b" * 60] * 2


def test_explanations_speak_of_the_logical_form_as_it_was_given(tmp_path):
    grammar = lrgen.load(compilation(tmp_path, PARCELS).path)
    with pytest.raises(lrgen.NoSentence, match="`gren` as argument 3 of `parcel/4`"):
        grammar.generate("parcel(al, small, gren, rome)")
    derivation = grammar.explain("parcel(al, large, red, rome)")
    assert "size(large) --> [large]" in derivation
    assert "$" not in derivation
