"""Cutting a list or a text into consecutive pieces."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise


def cuts(
    count: int, length: int, ends: Callable[[int, int], Iterable[int]]
) -> Iterator[list[tuple[int, int]]]:
    """Each way to cover `length` with `count` pieces, as their starts and ends.

    `ends(number, start)` says where the piece of that number may end if it starts there.
    """
    dead_ends: set[tuple[int, int]] = set()
    found = 0
    bounds: list[int] = []
    choices: list[tuple[Iterator[int], int]] = [(iter([0]), found)]
    while choices:
        options, found_before = choices[-1]
        number = len(bounds)
        position = next(options, None)
        if position is None:
            choices.pop()
            if bounds:
                start = bounds.pop()
                if found == found_before:
                    dead_ends.add((number - 1, start))
        elif number == count:
            if position == length:
                found += 1
                yield list(pairwise([*bounds, position]))
        elif position <= length and (number, position) not in dead_ends:
            bounds.append(position)
            choices.append((iter(ends(number, position)), found))
