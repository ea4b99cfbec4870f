"""Draws one sentence at random from a packed forest, without listing the others."""

from bisect import bisect_right
from itertools import accumulate, islice
from math import prod
from random import Random

from lrgen.generator.forest import Edge, Node
from lrgen.generator.generator import Generator
from lrgen.generator.sentences import Reader, _Stream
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
    spelling = forest.runtime.spelling
    weights = _weights(forest.root)

    class Drawing(Reader):
        def _stream(self, node: Node, answer: int) -> _Stream:
            if (node, answer) not in self._streams:
                totals = weights[node, answer]
                edge = node.action.edges[answer][bisect_right(totals, random.randrange(totals[-1]))]
                self._streams[node, answer] = _Stream(node, [edge])
            return self._streams[node, answer]

    return next(Drawing(spelling).derivations(forest.root, 0)).strings(spelling)[0]


def _weights(root: Node) -> dict[tuple[Node, int], list[int]]:
    """For each answer, the running total of its edges' derivations."""
    totals: dict[tuple[Node, int], list[int]] = {}

    def parts(node: Node, edge: Edge) -> list[tuple[Node, int]]:
        return [(node.children[child], answer) for child, answer in edge.parts]

    stack = [(root, 0)]
    while stack:
        node, answer = stack[-1]
        edges = [parts(node, edge) for edge in node.action.edges[answer]]
        if waiting := [part for edge in edges for part in edge if part not in totals]:
            stack += waiting
        else:
            counts = (prod(totals[part][-1] for part in edge) for edge in edges)
            totals[stack.pop()] = list(accumulate(counts))
    return totals
