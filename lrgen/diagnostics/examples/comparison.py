"""Compares what a logical form gives with what an example expects of it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product

from lrgen.diagnostics.explaining import why_not
from lrgen.generator.forest import Edge, Node, Said, Spelt
from lrgen.generator.generator import Forest
from lrgen.generator.probes import value_at
from lrgen.generator.spelling import Spelling
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import checkpoint
from lrgen.support.errors import GoalError, LimitError, LrgenError, ReadError
from lrgen.support.prose import as_prose
from lrgen.support.source import Span
from lrgen.syntax import InlineExample, normalise, read_lf
from lrgen.terms import Term

SHOWN = 10
"""How many sentences are kept to show."""


@dataclass(frozen=True)
class Comparison:
    lf: Term | None = None
    """None if it could not be read, or its sentences cannot be known."""
    sentences: tuple[str, ...] = ()
    """The first few."""
    has_more: bool = False
    missing: tuple[str, ...] = ()
    unexpected: tuple[str, ...] = ()
    """Those found among the first few, where the set of sentences must be exact."""
    undecided: tuple[str, ...] = ()
    """Expected sentences that could be neither found nor ruled out among so many."""
    problem: str | None = None

    @property
    def has_failed(self) -> bool:
        return bool(self.problem or self.missing or self.unexpected)


def compare(
    compilation: Compilation, lf_text: str, expected: Sequence[str], *, is_exact: bool = False
) -> Comparison:
    generator = compilation.generator
    most = SHOWN + (len(expected) if is_exact else 0)
    try:
        lf = read_lf(lf_text, compilation.program.operators)
        first = list(islice(generator.sentences(lf), most + 1))
    except ReadError as error:
        return Comparison(problem=f"cannot read the logical form: {error}")
    except (GoalError, LimitError) as error:
        return Comparison(problem=str(error))

    if not first and (expected or not is_exact):
        cause = why_not(generator, lf, compilation.normal, compilation.inverted)
        return Comparison(lf, missing=tuple(expected), problem=f"no sentence: {cause.message}")
    forms = [written_forms(each) for each in first]
    seen = {each for some in forms for each in some}
    verdicts: dict[str, bool | None] = {each: False for each in expected if each not in seen}
    if verdicts and len(first) > most:
        forest = generator.forest(lf)
        verdicts = {each: holds(forest, each) for each in verdicts}
    wanted = set(expected)
    others = (each for each, some in zip(first, forms, strict=True) if wanted.isdisjoint(some))
    return Comparison(
        lf,
        tuple(first[:SHOWN]),
        len(first) > SHOWN,
        tuple(each for each, verdict in verdicts.items() if verdict is False),
        tuple(islice(others, SHOWN + 1)) if is_exact else (),
        tuple(each for each, verdict in verdicts.items() if verdict is None),
    )


@dataclass(frozen=True)
class Outcome:
    example: InlineExample
    sentences: tuple[str, ...]
    """The first few."""
    missing: tuple[Span, ...]
    """The expected sentences that the logical form does not give."""
    problem: str | None
    """Why there are no sentences."""
    has_more: bool = False


def check_inline_examples(compilation: Compilation) -> list[Outcome]:
    """One for each example, in order. Without examples, nothing is compiled."""
    return [_outcome(compilation, each) for each in compilation.program.inline_examples]


def _outcome(compilation: Compilation, example: InlineExample) -> Outcome:
    checkpoint()
    expected = [normalise(each.text) for each in example.expected]
    try:
        found = compare(compilation, example.lf.text, expected)
    except LrgenError as error:
        found = Comparison(problem=str(error))
    pairs = zip(example.expected, expected, strict=True)
    missing = tuple(span for span, text in pairs if text in found.missing)
    return Outcome(example, found.sentences, missing, found.problem, found.has_more)


def expectation(sentence: str) -> str:
    return f"%= {on_one_line(sentence)}".rstrip()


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
    """Whether a forest holds a sentence, or None if it takes too long to tell.

    Each answer keeps only those of its wordings that occur in the sentence, which are few even
    when it has astronomically many.
    """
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
