"""The edits that might repair an example itself, where a name or a word in it is misspelt."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from lrgen.diagnostics.examples.comparison import Outcome, words_in
from lrgen.diagnostics.examples.edits import (
    LIKELY,
    NEAR_NAMES,
    UNLIKELY,
    Edit,
    Spellings,
    substitution,
)
from lrgen.support.source import Span
from lrgen.support.spelling import near_names, nearest
from lrgen.terms import functor, subterm_at


def respellings(outcome: Outcome, constants: Iterable[str], spellings: Spellings) -> Iterator[Edit]:
    """Edits to an example: of the name at fault in it, or of a word that occurs nowhere else."""
    example, found = outcome.example, outcome.found
    if found.lf is not None and found.cause is not None:
        at_fault = subterm_at(found.lf, found.cause.path) or found.lf
        old = str(functor(at_fault)[0])
        for new in islice(near_names(old, constants), NEAR_NAMES):
            spans = _occurrences(old, example.spans[0])
            if spans and new.isidentifier() and not spellings.is_better(old, new):
                lf = re.sub(rf"\b{re.escape(old)}\b", new, example.lf)
                yield replace(
                    substitution(spans[0], new, LIKELY * 2),
                    changes=tuple((span, new) for span in spans[: words_in(example.lf).count(old)]),
                    example=replace(example, lf=lf),
                )
    said = [word for sentence in found.sentences for word in words_in(sentence)]
    for sentence in found.missing:
        for old in (word for word in words_in(sentence) if spellings.count(word) == 1):
            for new in islice(near_names(old, said), 1):
                respelt = re.sub(rf"\b{old}\b", new, sentence)
                sentences = tuple(respelt if s == sentence else s for s in example.sentences)
                pinned = respelt if example.pinned == sentence else example.pinned
                likelihood = UNLIKELY if _looks_meant(old, new, example.lf) else LIKELY * 2
                for span in _occurrences(old, example.span_of(sentence)):
                    edit = substitution(span, new, likelihood)
                    yield replace(
                        edit, example=replace(example, sentences=sentences, pinned=pinned)
                    )


def _looks_meant(expected: str, said: str, lf: str) -> bool:
    """Whether an expected word is a longer form of the said one, or more like a name in the LF."""
    if expected.startswith(said) or said.startswith(expected):
        return len(expected) > len(said)
    spellings = said, expected
    nearer = {name if name in spellings else nearest(name, spellings) for name in words_in(lf)}
    return expected in nearer and said not in nearer


def _occurrences(word: str, within: Span) -> list[Span]:
    matches = re.finditer(rf"\b{re.escape(word)}\b", within.text)
    return [Span(within.source, within.start + m.start(), within.start + m.end()) for m in matches]
