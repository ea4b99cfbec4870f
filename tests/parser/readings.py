from itertools import islice

from lrgen.parser import Parser
from lrgen.terms.writing import write_term


def readings(grammar, sentence, limit=None):
    lfs = islice(Parser(grammar.normal).parse(sentence), limit)
    return [write_term(lf, grammar.program.operators) for lf in lfs]
