"""NLTK defines what is right: a sentence belongs to a meaning if its parser gives that meaning."""

import os
from itertools import islice

import pytest
from nltk.grammar import FeatureGrammar
from nltk.parse import FeatureChartParser
from nltk.sem.logic import Expression

import lrgen
from tests.random_feature_grammars import KINDS, RandomGrammar, candidate_sentences

SEEDS = range(int(os.environ.get("LRGEN_SEEDS", "2")))
MOST_WORDS = 3


def meanings_by_nltk(parser, words):
    try:
        trees = list(parser.parse(words))
    except ValueError as error:
        assert "does not cover" in str(error)
        return []
    return [tree.label().get("SEM", tree) for tree in trees]


def readings(grammar, sentence):
    try:
        return set(grammar.parse(sentence))
    except lrgen.NoParse:
        return set()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_parsing_and_generation_agree_with_nltk(tmp_path, kind, seed):
    text = RandomGrammar(seed, kind).text
    (path := tmp_path / "random.fcfg").write_text(text)
    grammar, reference = lrgen.load(path), FeatureGrammar.fromstring(text)
    parser = FeatureChartParser(reference)

    def compared(meaning):
        """As printed, a tuple hides its empty strings."""
        lf = grammar.read(meaning)
        return str(lf).replace(",", " ").strip("()").split() if kind == "tuples" else str(lf)

    sentences_of = {}
    for words in filter(None, candidate_sentences(reference, MOST_WORDS)):
        sentence, meanings = " ".join(words), meanings_by_nltk(parser, words)
        found = sorted(map(compared, readings(grammar, sentence)))
        assert set(map(repr, found)) == {repr(compared(meaning)) for meaning in meanings}, text
        for meaning in meanings:
            if isinstance(meaning, Expression):
                assert Expression.fromstring(str(meaning)) == Expression.fromstring(
                    compared(meaning)
                )
            sentences_of.setdefault(repr(compared(meaning)), (meaning, set()))[1].add(sentence)

    for meaning, expected in islice(sentences_of.values(), 12):
        said = list(islice(grammar.paraphrases(meaning), 2000))
        short = {sentence for sentence in said if len(sentence.split()) <= MOST_WORDS}
        assert short == expected or (len(said) == 2000 and short <= expected), (meaning, text)
        assert grammar.generate(meaning) == said[0] and len(set(said)) == len(said)
        longest = max(said[:20], key=len).split()
        assert compared(meaning) in map(compared, meanings_by_nltk(parser, longest)), text
