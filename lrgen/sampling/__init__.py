"""Sample output of a grammar: pairs for a corpus, and short phrases for the editor."""

from lrgen.sampling.illustrations import phrases_of, sentences_using
from lrgen.sampling.pairs import Pair, Sample, sample

__all__ = ["Pair", "Sample", "phrases_of", "sample", "sentences_using"]
