"""Sample output of a grammar: pairs for a corpus, and short phrases for the editor."""

from lrgen.tools.sampling.illustrations import phrases_of, sentences_using
from lrgen.tools.sampling.pairs import Pair, Sample, sample

__all__ = ["Pair", "Sample", "phrases_of", "sample", "sentences_using"]
