"""Guesses which name a misspelt one was meant to be. Letter case counts for nothing.

A slip is a letter added, dropped, changed, or swapped with its neighbour.
"""

from collections.abc import Iterable, Iterator
from itertools import chain

_LONGEST_NAME = 100
_MOST_SLIPS = 3
_SHORTEST_ABRIDGEMENT = 3


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    """The best suggestion for a name that is known to be wrong."""
    return next(near_names(name, candidates), None)


def near_names(name: str, candidates: Iterable[str]) -> Iterator[str]:
    """All suggestions, best first: one slip away, abridged as in `mon`, or a few slips away."""
    others = list(candidates)
    abridged = (other for other in others if _abridges(name.casefold(), other.casefold()))
    seen = {name}
    for other in chain(
        _within(name, others, range(2)),
        abridged,
        _within(name, others, range(2, min(len(name) // 3, _MOST_SLIPS) + 1)),
    ):
        if other not in seen:
            seen.add(other)
            yield other


def slip_for(name: str, candidates: Iterable[str]) -> str | None:
    """A candidate so near that it is evidence against a name that might be right."""
    others = [other for other in candidates if other != name]
    return next(_within(name, others, range(2 if len(name) < 6 else 3)), None)


def _abridges(one: str, other: str) -> bool:
    is_prefix = one.startswith(other) or other.startswith(one)
    return is_prefix and min(len(one), len(other)) >= _SHORTEST_ABRIDGEMENT


def _within(name: str, candidates: list[str], numbers_of_slips: range) -> Iterator[str]:
    folded = name.casefold()
    letters = set(folded)
    for slips in numbers_of_slips if len(name) <= _LONGEST_NAME else ():
        for candidate in candidates:
            if (
                abs(len(candidate) - len(name)) <= slips
                # Any name of one letter is a slip away from all the others.
                and slips < max(len(name), len(candidate))
                and len(letters.difference(other := candidate.casefold())) <= slips
                and _differ_by_at_most(folded, other, slips)
            ):
                yield candidate


def _differ_by_at_most(one: str, other: str, slips: int) -> bool:
    if slips == 0 or abs(len(one) - len(other)) > slips:
        return one == other
    for at, (mine, theirs) in enumerate(zip(one, other, strict=False)):
        if mine != theirs:
            rests = [(1, 1), (1, 0), (0, 1)]
            if one[at : at + 2] == other[at : at + 2][::-1]:
                rests.append((2, 2))
            return any(
                _differ_by_at_most(one[at + left :], other[at + right :], slips - 1)
                for left, right in rests
            )
    return True
