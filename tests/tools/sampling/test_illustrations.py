import pytest

from lrgen.engine.rules import Predicate
from lrgen.tools.sampling import phrases_of, sentences_using
from tests.helpers import bundled, compilation


def clause_with(grammar, text):
    return next(clause for clause in grammar.program.clauses if text in clause.span.text)


@pytest.mark.parametrize(
    ("name", "nonterminal", "arity", "phrases"),
    [
        ("basic", "pp", 1, ["in John", "in Mary", "in Paris"]),
        ("commands", "polite", 0, ["", "please"]),
        ("characters", "letter", 1, ["α", '"']),
        ("agreement", "verb", 4, ["sleep", "sleeps", "slept"]),
        ("basic", "missing", 2, []),
    ],
)
def test_phrases_of_a_nonterminal(name, nonterminal, arity, phrases):
    assert phrases_of(bundled(name), Predicate(nonterminal, arity, True), 3) == phrases


def test_phrases_of_a_nonterminal_that_the_start_goal_does_not_reach(tmp_path):
    grammar = compilation(tmp_path, "s(a) --> [a].\nt(b) --> [b], s(_).")
    assert phrases_of(grammar, Predicate("t", 1, True), 3) == ["b a"]


@pytest.mark.parametrize(
    ("name", "text", "sentence"),
    [
        ("basic", "np(paris)", "Paris sleeps"),
        ("basic", "pp(Z)", "John sleeps in John"),
        ("lexicon", "transitiv(hilft", "Jürgen hilft Jürgen"),
        ("arithmetic", "['(']", "x * ( x * x )"),
    ],
)
def test_the_shortest_sentence_that_uses_a_clause(name, text, sentence):
    grammar = bundled(name)
    assert sentences_using(grammar, clause_with(grammar, text), 1)[0][1] == sentence


@pytest.mark.parametrize("name", ["agreement", "data", "numerals", "quantifiers", "subcat"])
def test_every_clause_has_sentences_that_generate(name):
    grammar = bundled(name)
    for clause in grammar.program.clauses:
        found = sentences_using(grammar, clause, 2)
        assert found
        assert all(sentence in grammar.generator.sentences(lf) for lf, sentence in found)


def test_a_clause_that_no_sentence_uses():
    grammar = bundled("commands")
    assert sentences_using(grammar, clause_with(grammar, "mood:question"), 2) == []
