"""Tells whether a forest holds a sentence, without listing its sentences.

Each answer keeps only those of its wordings that occur in the sentence, which are few even when it
has astronomically many.
"""

import re
import unicodedata
from collections.abc import Iterator
from itertools import product

from lrgen.generator.forest import Edge, Node, Said, Spelt
from lrgen.generator.generator import Forest
from lrgen.generator.probes import value_at
from lrgen.generator.spelling import Spelling
from lrgen.support.cancellation import checkpoint
from lrgen.support.prose import as_prose
from lrgen.syntax.prolog.literals import normalise

_MAX_CHARACTERS = 200_000_000
"""The work allowed for one sentence, in characters compared."""
_CHARACTERS_A_TRY = 1000
_LINE_OR_COLUMN_BREAK = re.compile(r"\r\n|[\r\n\t]")

_Answer = tuple[Node, int]
_Wording = tuple[str, ...]


def on_one_line(sentence: str) -> str:
    """As a comment or a column can hold it."""
    return _LINE_OR_COLUMN_BREAK.sub(" ", sentence).strip()


def written_forms(sentence: str) -> set[str]:
    """The ways in which an example may give a sentence that was generated."""
    forms = sentence, as_prose(sentence)
    return {normalise(each) for form in forms for each in (form.strip(), on_one_line(form))}


def holds(forest: Forest, sentence: str) -> bool | None:
    """None if it takes too long to tell."""
    spelling = forest.runtime.spelling
    target = _letters(sentence)
    fitting: dict[_Answer, set[_Wording]] = {}
    work = 0
    for node, answer in _from_the_leaves(forest.root):
        checkpoint()
        found = fitting[node, answer] = set()
        for edge in node.action.edges[answer]:
            for parts in product(*(fitting[each] for each in _parts(node, edge))):
                wording = _wording(node, edge, parts, spelling)
                work += _CHARACTERS_A_TRY + sum(map(len, wording))
                if work > _MAX_CHARACTERS:
                    return None
                if all(_letters(spelling.finish(each)) in target for each in wording):
                    found.add(wording)
    whole = fitting.get((forest.root, 0), ())
    return any(sentence in written_forms(spelling.finish(each[0])) for each in whole)


def _letters(text: str) -> str:
    """What all written forms have in common, and what the parts of a text have of the whole."""
    return "".join(unicodedata.normalize("NFKD", text.upper().casefold()).split())


def _parts(node: Node, edge: Edge) -> list[_Answer]:
    return [(node.children[child], answer) for child, answer in edge.parts]


def _from_the_leaves(root: Node) -> Iterator[_Answer]:
    done: set[_Answer] = set()
    stack = [(root, 0)] if root.signature.answers else []
    while stack:
        node, answer = top = stack[-1]
        parts = (each for edge in node.action.edges[answer] for each in _parts(node, edge))
        if waiting := [each for each in parts if each not in done]:
            stack += waiting
        elif stack.pop() not in done:
            done.add(top)
            yield top


def _wording(node: Node, edge: Edge, parts: tuple[_Wording, ...], spelling: Spelling) -> _Wording:
    def text(piece: str | Spelt | Said) -> str:
        if isinstance(piece, Said):
            return parts[piece.part][piece.string]
        if isinstance(piece, Spelt):
            return spelling.spell(piece.kind, value_at(node.inputs, piece.path))
        return piece

    return tuple("".join(map(text, template)) for template in edge.strings)
