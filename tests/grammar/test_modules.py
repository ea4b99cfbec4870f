"""Predicates of one name in several modules. Each answer is also SWI-Prolog's."""

import pytest

import lrgen
from lrgen.diagnostics.checking import check
from lrgen.engine.rules import Predicate
from lrgen.ide.occurrences import Occurrences
from tests.helpers import compilation

MAIN = """
    % lrgen: start s(LF)
    :- use_module(french).
    s(here(X)) --> word(X).
    word(one) --> [one].
    fact(one, one).
"""
FRENCH = """
    :- module(french, [there//1, twice//2]).
    word(one) --> [un].
    fact(one, un).
    twice(Element, X) --> call(Element, X), call(Element, X).
"""


def compiled(tmp_path, main, french):
    (tmp_path / "french.pl").write_text(FRENCH + french)
    return compilation(tmp_path, MAIN + main)


@pytest.mark.parametrize(
    ("main", "french", "expected"),
    [
        ("", "there(X) --> word(X).", "un"),
        ("", "there(X) --> [W], { fact(X, W) }.", "un"),
        ("", "there(X) --> [W], { once(fact(X, W)) }.", "un"),
        ("", "there(X) --> [W], { maplist(fact, [X], [W]) }.", "un"),
        ("", "there(X) --> { phrase(word(X), [W]) }, [W].", "un"),
        ("", "there(X) --> call(word, X).", "un"),
        ("", "there(X) --> sequence(word, [X]).", "un"),
        ("", "there(X) --> twice(word, X).", "un un"),
        ("", "there(X) --> { kind(K) }, call(K, X). kind(word).", "un"),
        ("", "there(X) --> { G =.. [word, X] }, G.", "un"),
        ("", "there(X) --> user:word(X), word(X).", "one un"),
        ("", "there(X) --> twice(user:word, X).", "one one"),
        ("", "there(X) --> digits(X). digits(one) --> [chiffre].", "chiffre"),
        ("", ":- dynamic w/1. :- assertz(w(un)). there(_) --> [W], { w(W) }.", "un"),
        ("w(no).", ":- dynamic w/1. :- assertz(w(un)). there(_) --> [W], { w(W) }.", "un"),
        (
            "made(one) --> [no].",
            "term_expansion(w(W), (made(one) --> [W])). w(un). there(X) --> made(X).",
            "un",
        ),
        ("there(X) --> french:word(X), word(X).", "", "un one"),
        ("there(X) --> one(french:word, X). one(G, X) --> call(G, X).", "", "un"),
        ("there(one) --> [own].", "there(one) --> [imported].", "own"),
        ("there(X) --> twice(word, X).", "", "un un"),
        ("there(X) --> twice(word, X).", ":- meta_predicate twice(3, ?, ?, ?).", "one one"),
        ("there(X) --> [W], { user:seen(X, W) }.", "user:seen(X, W) :- fact(X, W).", "un"),
    ],
)
def test_each_module_calls_its_own(tmp_path, main, french, expected):
    grammar = lrgen.load(compiled(tmp_path, f"s(there(X)) --> there(X). {main}", french).path)
    assert list(grammar.paraphrases("there(one)")) == [expected]
    assert list(grammar.paraphrases("here(one)")) == ["one"]


def test_an_import_may_be_renamed_and_passed_on(tmp_path):
    (tmp_path / "all.pl").write_text(":- module(all, []). :- reexport(french, [there//1 as la]).")
    main = ":- use_module(all). s(there(X)) --> la(X)."
    grammar = lrgen.load(compiled(tmp_path, main, "there(X) --> word(X).").path)
    assert grammar.generate("there(one)") == "un"


def test_a_message_marks_and_names_what_the_author_wrote(tmp_path):
    found = check(compiled(tmp_path, "s(there(X)) --> there(X).", "there(X) --> wrod(X), word(X)."))
    [error] = [diagnostic for diagnostic in found if diagnostic.severity == "error"]
    assert error.span.text.startswith("wrod")
    assert [text for _, text in error.fixes[0].edits] == ["word"]


def test_the_editor_tells_namesakes_apart(tmp_path):
    grammar = compiled(tmp_path, "", ":- discontiguous word//1. there(X) --> word(X).").grammar
    index = Occurrences(grammar)
    for name, file, count in (("word", "grammar.dcg", 2), ("french:word", "french.pl", 3)):
        spans = [occurrence.span for occurrence in index.of(Predicate(name, 1, True))]
        assert [(span.source.path.name, span.text) for span in spans] == [(file, "word")] * count
