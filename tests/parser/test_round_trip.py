from itertools import islice
from random import Random

import pytest

from lrgen.parser import Parser
from lrgen.syntax import read_term
from lrgen.terms import unifiable
from lrgen.terms.writing import write_term
from lrgen.tools.sampling import sample
from tests.helpers import compilation
from tests.random_grammars import random_grammar, text_of

MOST_READINGS = 25


def thawed(lf):
    """A part that the words leave open stands for any term."""
    return read_term(write_term(lf))


@pytest.mark.parametrize("seed", range(20))
def test_parsing_undoes_generation_on_a_random_grammar(tmp_path, seed):
    grammar = compilation(tmp_path, text_of(random_grammar(Random(seed))))
    parser = Parser(grammar.normal)
    for lf, sentence in sample(grammar, 6, max_depth=2, exhaustive=True):
        found = list(islice(parser.parse(sentence), MOST_READINGS))
        assert (
            any(unifiable(lf, thawed(reading)) for reading in found) or len(found) == MOST_READINGS
        )
        assert len(set(found)) == len(found)
        assert all(grammar.generator.first(reading) is not None for reading in found)
