"""Terms that look alike and are not the same, from the reader through stored tables."""

import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import lrgen
from lrgen.compiler.tables.storage import save_tables
from tests.helpers import compilation

RULES = """
s((A | B)) --> [A, bar, B].
s((A ; B)) --> [A, or, B].
s(ping()) --> [call].
s(pong()) --> [answer].
s(ping) --> [name].
s(pong) --> [label].
s([]) --> [none].
s('[]') --> [brackets].
s(1r3) --> [third].
s(rdiv(1, 3)) --> [quotient].
s(in(X)) --> [in], s(X).
s(word(A, B)) --> [''], [A], [and], [B], [""].
s(double(X)) --> { rational(X), Y is X * 2 }, [Y].
s(named(X)) --> { atom(X), atom_length(X, N) }, [X, N].
s(either) --> ( { fail } -> [one] | [other] ).
"""
SENTENCES = {
    "a | b": "a bar b",
    "a ; b": "a or b",
    "ping()": "call",
    "pong()": "answer",
    "ping": "name",
    "pong": "label",
    "[]": "none",
    "'[]'": "brackets",
    "1r3": "third",
    "rdiv(1, 3)": "quotient",
    "either": "other",
}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return compilation(tmp_path_factory.mktemp("lookalikes"), RULES)


@pytest.fixture(scope="module")
def grammar(source):
    return lrgen.load(source.path)


def test_each_term_has_its_own_sentence_in_grammars_and_in_tables(source, grammar, tmp_path):
    save_tables(source.tables, tmp_path / "g.lrt")
    for loaded in (grammar, lrgen.load(tmp_path / "g.lrt")):
        for lf, sentence in SENTENCES.items():
            assert list(loaded.paraphrases(lf)) == [sentence]
            assert [loaded.generate(f"in(({lf}))") for _ in range(3)] == [f"in {sentence}"] * 3


@pytest.mark.parametrize(
    ("lf", "sentences"),
    [
        ("word(a, b)", ["a and b"]),
        ("word('', b)", ["and b"]),
        ('word(0, "")', ["0 and"]),
        ("word('[]', -1r3)", ["[] and -1r3"]),
        ("double(1r3)", ["2r3"]),
        ("double(1r2)", ["1"]),
        ("double(0.5)", []),
        ("named('[]')", ["[] 2"]),
        ("named([])", []),
    ],
)
def test_words_and_goals(grammar, lf, sentences):
    assert list(grammar.paraphrases(lf)) == sentences
    for sentence in sentences * 3:
        assert grammar.generate(lf) == sentence


@pytest.mark.parametrize(("lf", "sentence"), SENTENCES.items())
def test_each_sentence_parses_to_its_own_term(grammar, lf, sentence):
    (found,) = grammar.parse(sentence)
    assert str(found) == lf
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize(
    ("value", "sentence"),
    [("[]", "none"), ([], "none"), (("ping",), "call"), (Fraction(2, 6), "third")],
)
def test_python_values(grammar, value, sentence):
    assert grammar.generate(("in", value)) == f"in {sentence}"


def test_version_1_tables_read_logical_forms_as_they_did():
    """The file holds `s((A | B)) --> [A, bar, B]. s('[]') --> [brackets]. s(1r3) --> [third].`"""
    loaded = lrgen.load(Path(__file__).with_name("lookalikes-version-1.lrt"))
    for grammar in (loaded, pickle.loads(pickle.dumps(loaded))):
        sentences = [grammar.generate(lf) for lf in ("a | b", "a ; b", "'[]'", "[]", "1r3")]
        assert sentences == ["a bar b", "a bar b", "brackets", "brackets", "third"]


def test_a_fraction_is_named_by_its_python_value(grammar):
    assert grammar.read("1r3").name == Fraction(1, 3)
