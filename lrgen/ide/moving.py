"""Carries diagnostics over an edit, so that they stay on the text that they were about."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import pairwise
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from lrgen.diagnostics.context import Tier
from lrgen.support.diagnostic import Diagnostic
from lrgen.support.files import resolved
from lrgen.support.source import Source, Span

_MOST_LINES_ALIGNED = 2_000
"""Aligning lines takes quadratic time. A longer stretch between two changes counts as changed."""


class _Unchanged(NamedTuple):
    """A stretch of the old text, and how far the edit has shifted it."""

    start: int
    end: int
    shift: int


def moved(
    tiers: Mapping[Tier, Sequence[Diagnostic]], sources: Mapping[Path, Source]
) -> dict[Tier, list[Diagnostic]]:
    """The diagnostics whose text is still in `sources`, without their fixes, which may not hold."""
    alignments: dict[Source, _Alignment] = {}

    def move(span: Span) -> Span | None:
        old = span.source
        if old not in alignments:
            alignments[old] = _Alignment(old, sources.get(resolved(old.path), Source(old.path, "")))
        return alignments[old].move(span)

    def carry(diagnostics: Sequence[Diagnostic]) -> Iterator[Diagnostic]:
        for diagnostic in diagnostics:
            if span := move(diagnostic.span):
                related = ((note, move(note.span)) for note in diagnostic.related)
                notes = tuple(replace(note, span=place) for note, place in related if place)
                yield replace(diagnostic, span=span, related=notes, fixes=())

    # The static tier is replaced before anything is shown.
    return {tier: list(carry(found)) for tier, found in tiers.items() if tier > Tier.STATIC}


class _Alignment:
    def __init__(self, old: Source, new: Source) -> None:
        self._new = new
        self._unchanged = [part for part in _unchanged(old, new) if part.start < part.end]

    def move(self, span: Span) -> Span | None:
        """None if the span's first or last character is gone."""
        start, parts = attrgetter("start"), self._unchanged
        first = bisect_right(parts, span.start, key=start) - 1
        last = max(first, bisect_left(parts, span.end, key=start) - 1)
        if first < 0 or span.start >= parts[first].end or span.end > parts[last].end:
            return None
        return Span(self._new, span.start + parts[first].shift, span.end + parts[last].shift)


def _unchanged(old: Source, new: Source) -> Iterator[_Unchanged]:
    """Whole lines are aligned first, since a new rule tends to begin like its neighbour."""
    old_ends, new_ends = ([*source.line_starts, len(source.text)] for source in (old, new))
    old_lines = [old.text[start:end] for start, end in pairwise(old_ends)]
    new_lines = [new.text[start:end] for start, end in pairwise(new_ends)]
    old_at = new_at = 0
    for old_line, new_line, count in _equal_lines(old_lines, new_lines):
        old_start, new_start = old_ends[old_line], new_ends[new_line]
        head, tail = _common_ends(old.text[old_at:old_start], new.text[new_at:new_start])
        yield _Unchanged(old_at, old_at + head, new_at - old_at)
        old_at, new_at = old_ends[old_line + count], new_ends[new_line + count]
        yield _Unchanged(old_start - tail, old_at, new_start - old_start)


def _equal_lines(old: list[str], new: list[str]) -> Iterator[tuple[int, int, int]]:
    """Runs of equal lines, as the first old line, the first new line and their count."""
    head, tail = _common_ends(old, new)
    yield 0, 0, head
    if max(len(old), len(new)) - head - tail <= _MOST_LINES_ALIGNED:
        matcher = SequenceMatcher(None, old[head : len(old) - tail], new[head : len(new) - tail])
        for old_line, new_line, count in matcher.get_matching_blocks()[:-1]:
            yield head + old_line, head + new_line, count
    yield len(old) - tail, len(new) - tail, tail


def _common_ends(old: Sequence[str], new: Sequence[str]) -> tuple[int, int]:
    """The lengths of the common prefix, and of the common suffix of what follows it."""
    most = min(len(old), len(new))
    head = next((place for place in range(most) if old[place] != new[place]), most)
    rest = most - head
    return head, next((back for back in range(rest) if old[~back] != new[~back]), rest)
