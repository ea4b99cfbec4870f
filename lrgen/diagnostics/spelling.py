"""Guesses which name a misspelt one was meant to be."""

from collections.abc import Iterable
from string import digits

_LONGEST = 80


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    """The first of the closest candidates, if a slip of the hand could explain the difference."""
    slips = 1 if len(name) < 6 else 2
    close = (
        (_distance(name.lower(), each.lower()), each)
        for each in candidates
        if each != name and abs(len(each) - len(name)) <= slips and len(each) <= _LONGEST
    )
    # Any name of one or two letters is a slip away from many others.
    likely = (
        (distance, each)
        for distance, each in close
        if distance <= slips and distance < max(len(name), len(each))
    )
    return min(likely, key=lambda pair: pair[0], default=(0, None))[1]


def nearest_value(value: str, candidates: Iterable[str]) -> str | None:
    """As `nearest`, but features are also shortened in many ways: `sg`, `sing`, `singular`."""
    others = [each for each in candidates if each.rstrip(digits) != value.rstrip(digits)]
    alike = (each for each in others if _abbreviates(*sorted((each, value), key=len)))
    return nearest(value, others) or next(alike, None)


def _abbreviates(short: str, long: str) -> bool:
    letters = iter(long)
    return short[:1] == long[:1] and all(each in letters for each in short)


def _distance(left: str, right: str) -> int:
    """How many letters must be added, dropped, changed or swapped with a neighbour."""
    rows = [list(range(len(right) + 1))]
    for i, letter in enumerate(left, 1):
        row = [i]
        for j, other in enumerate(right, 1):
            cost = min(row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (letter != other))
            if i > 1 and j > 1 and letter == right[j - 2] and other == left[i - 2]:
                cost = min(cost, rows[-2][j - 2] + 1)
            row.append(cost)
        rows.append(row)
    return rows[-1][-1]
