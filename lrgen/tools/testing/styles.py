"""Tells whether examples give their sentences as generated, or as prose."""

from collections.abc import Iterable, Sequence

from lrgen.support.prose import as_prose
from lrgen.support.source import Source
from lrgen.tools.testing.suite import Result


def are_prose(results: Sequence[Result]) -> list[bool]:
    """For each example, by its own expectations or, where they do not tell, by its file's."""
    own = [_leaning(each) for each in results]
    by_file: dict[Source, int] = {}
    for result, leaning in zip(results, own, strict=True):
        by_file[result.example.source] = by_file.get(result.example.source, 0) + leaning
    return [
        (leaning or by_file[result.example.source]) > 0
        for result, leaning in zip(results, own, strict=True)
    ]


def _leaning(result: Result) -> int:
    """1 for prose, -1 against, and 0 where both forms would look alike."""
    raw = result.found.sentences
    expected = result.example.expected or ()
    if any(as_prose(each) != each for each in expected):
        return -1
    added = _words(map(as_prose, raw)) - _words(raw)
    lost = _words(raw) - _words(map(as_prose, raw))
    # A word may have changed, and still have the punctuation attached that the grammar sets apart.
    attached = (each for each in _words(expected) - _words(raw) if each[-1] in lost and each[:-1])
    return int(not added.isdisjoint(_words(expected)) or any(attached))


def _words(sentences: Iterable[str]) -> set[str]:
    return {word for each in sentences for word in each.split()}
