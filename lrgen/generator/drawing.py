"""Draws one sentence at random from a packed forest, without listing the others."""

from bisect import bisect_right
from itertools import accumulate, islice
from math import prod
from random import Random

from lrgen.generator.forest import Edge, Node, answers_from_the_leaves
from lrgen.generator.generator import Generator
from lrgen.generator.sentences import Reader
from lrgen.support import limits
from lrgen.terms import Term
from lrgen.terms.writing import write_term


def draw(generator: Generator, lf: Term, seed: int) -> str | None:
    """Every derivation is as likely. The logical form is a part of the seed, so rows vary."""
    if generator.first(lf) is None:
        return None
    random = Random(f"{seed} {write_term(lf)}".encode(errors="surrogatepass"))
    if not generator.has_exact_forests:
        return random.choice(list(islice(generator.sentences(lf), limits.SENTENCES_DRAWN_FROM)))
    forest = generator.forest(lf)
    counts: dict[tuple[Node, int], int] = {}
    chosen: dict[tuple[Node, int], Edge] = {}
    for node, answer in answers_from_the_leaves(forest.root):
        edges = node.action.edges[answer]
        totals = list(accumulate(prod(counts[part] for part in node.parts(edge)) for edge in edges))
        counts[node, answer] = totals[-1]
        place = bisect_right(totals, random.randrange(totals[-1])) if len(edges) > 1 else 0
        chosen[node, answer] = edges[place]
    spelling = forest.runtime.spelling
    return next(Reader(spelling, chosen).derivations(forest.root, 0)).strings(spelling)[0]
