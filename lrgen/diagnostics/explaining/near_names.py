"""Finds the name that another likely misspells, quickly even in a large lexicon."""

from collections.abc import Iterable
from difflib import get_close_matches
from itertools import chain

from lrgen.diagnostics.explaining.wording import Functor

_SIMILARITY = 0.7
_ONE_SLIP = 0.8
_SHORTEST_ABRIDGEMENT = 3
_MAX_COMPARED = 500
_MAX_NAME = 100
_END = 2


class NearNames:
    def __init__(self, functors: Iterable[Functor]) -> None:
        self._by_spelling: dict[str, list[Functor]] = {}
        for each in functors:
            if type(each[0]) is str:
                self._by_spelling.setdefault(each[0].casefold(), []).append(each)
        self._by_end: dict[tuple[str, str], list[str]] = {}
        for spelling in self._by_spelling:
            for end in _ends(spelling):
                self._by_end.setdefault(end, []).append(spelling)

    def nearest(self, symbol: Functor) -> Functor | None:
        name, arity = symbol
        if type(name) is not str or len(name) > _MAX_NAME:
            return None
        name = name.casefold()
        candidates = self._candidates(name)
        close = get_close_matches(name, candidates, 1, _SIMILARITY)
        slips = get_close_matches(name, close, 1, _ONE_SLIP)
        abridged = sorted((each for each in candidates if _abridges(each, name)), key=len)[::-1]
        # In a short name, two letters swapped leave too little in common to count as close.
        swapped = (name[:at] + name[at : at + 2][::-1] + name[at + 2 :] for at in range(len(name)))
        for spelling in chain(slips, abridged, close, swapped):
            if found := self._by_spelling.get(spelling):
                return min(found, key=lambda each: abs(each[1] - arity))
        return None

    def _candidates(self, name: str) -> list[str]:
        if len(self._by_spelling) <= _MAX_COMPARED:
            return list(self._by_spelling)
        # One slip leaves one end of a name as it was.
        alike = dict.fromkeys(each for end in _ends(name) for each in self._by_end.get(end, ()))
        half = len(name) // 2
        start, end = name[:half], name[-half:]
        likely = sorted(alike, key=lambda each: not (each.startswith(start) or each.endswith(end)))
        return likely[:_MAX_COMPARED]


def _abridges(one: str, other: str) -> bool:
    """As `mon` does `monday`, whichever way round."""
    short, long = sorted((one, other), key=len)
    return len(short) >= _SHORTEST_ABRIDGEMENT and long.startswith(short)


def _ends(name: str) -> tuple[tuple[str, str], tuple[str, str]]:
    return (name[:_END], ""), ("", name[-_END:])
