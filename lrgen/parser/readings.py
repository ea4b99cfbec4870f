"""Unpacks a chart lazily. Each vertex has a stream of distinct readings, which all above share."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple, TypeAlias

from lrgen.parser.chart import Constituent, Item, Link
from lrgen.parser.scanner import Match
from lrgen.parser.states import State, Stepper
from lrgen.support.cancellation import Budget
from lrgen.support.errors import LimitError

Vertex: TypeAlias = Constituent | Item
_Rank: TypeAlias = tuple[int, ...]
"""The first rules of a vertex's preferred derivation, from the top down and left to right."""

_RANK_LENGTH = 48
_LAST = 2**62


def rank_forest(root: Constituent) -> set[tuple[Vertex, Vertex]]:
    """Sorts every vertex's alternatives in place. Returns the edges that close a cycle."""
    ranks: dict[Vertex, _Rank] = {}
    back_edges: set[tuple[Vertex, Vertex]] = set()
    entered: set[Vertex] = {root}
    stack: list[tuple[Vertex, Iterator[Vertex]]] = [(root, _below(root))]
    while stack:
        vertex, children = stack[-1]
        child = next(children, None)
        if child is None:
            ranks[vertex] = _sort(vertex, ranks)[:_RANK_LENGTH]
            stack.pop()
        elif child not in entered:
            entered.add(child)
            stack.append((child, _below(child)))
        elif child not in ranks:
            back_edges.add((vertex, child))
    return back_edges


def _below(vertex: Vertex) -> Iterator[Vertex]:
    if isinstance(vertex, Constituent):
        yield from vertex.items
    else:
        for before, child in vertex.links:
            yield before
            if isinstance(child, Constituent):
                yield child


def _sort(vertex: Vertex, ranks: dict[Vertex, _Rank]) -> _Rank:
    def rank(below: Vertex) -> _Rank:
        return ranks.get(below, (_LAST,))

    def link_rank(link: Link) -> _Rank:
        before, child = link
        own = rank(child) if isinstance(child, Constituent) else (child.end - before.end,)
        return rank(before) + own

    if isinstance(vertex, Constituent):
        vertex.items.sort(key=rank)
        return rank(vertex.items[0])
    vertex.links.sort(key=link_rank)
    return link_rank(vertex.links[0]) if vertex.links else (vertex.rule,)


_LAPS = 30
"""How often a derivation may go round rules that add no word."""

_SYMBOLS_A_STEP = 25


class Reading(NamedTuple):
    state: State
    inside: frozenset[int] = frozenset()
    """Numbers for the constituents in it, equal for equal constituents."""
    recurs: bool = False
    """Whether one of them lies inside itself, as the generator would never have it."""
    size: int = 0


_Work: TypeAlias = Iterator["Reading | tuple[_Stream, int]"]
"""Gives a reading, or asks for another stream to be taken as far as an index."""


@dataclass(eq=False, slots=True)
class _Stream:
    work: _Work | None
    found: list[Reading] = field(default_factory=list)

    def has(self, index: int) -> bool:
        stack = [(self, index)]
        while stack:
            stream, wanted = stack[-1]
            if wanted < len(stream.found) or stream.work is None:
                stack.pop()
            elif (step := next(stream.work, None)) is None:
                stream.work = None
            elif isinstance(step, Reading):
                stream.found.append(step)
            else:
                stack.append(step)
        return index < len(self.found)

    def __iter__(self) -> Iterator[Reading]:
        index = 0
        while self.has(index):
            yield self.found[index]
            index += 1


class Readings:
    def __init__(self, root: Constituent, stepper: Stepper, budget: Budget) -> None:
        self._root = root
        self._stepper = stepper
        self._budget = budget
        self._back_edges = rank_forest(root)
        self._streams: dict[tuple[Vertex, int], _Stream] = {}
        self._numbers: dict[Hashable, int] = {}

    def __iter__(self) -> Iterator[Reading]:
        """Where the forest has cycles, each further lap repeats the readings of the one before."""
        on_cycles = {vertex for _, vertex in self._back_edges}
        earlier = 0
        for laps in range(_LAPS):
            yield from self._stream(self._root, laps)
            total = sum(1 for vertex in on_cycles for _ in self._stream(vertex, laps))
            if total == earlier:
                return
            earlier = total
        raise LimitError(
            f"rules that add meaning but no word repeat past the limit of {_LAPS} times"
        )

    def _stream(self, vertex: Vertex, laps: int) -> _Stream:
        if laps < 0:
            return _Stream(None)
        if (vertex, laps) not in self._streams:
            if isinstance(vertex, Constituent):
                self._streams[vertex, laps] = _Stream(self._of_constituent(vertex, laps))
            else:
                self._streams[vertex, laps] = _Stream(self._of_item(vertex, laps))
        return self._streams[vertex, laps]

    def _below(self, vertex: Vertex, child: Vertex | Match, laps: int) -> _Stream:
        if isinstance(child, Match):
            return _Stream(None, [Reading(State(child.term, (), ()))])
        return self._stream(child, laps - ((vertex, child) in self._back_edges))

    def _of_constituent(self, constituent: Constituent, laps: int) -> _Work:
        seen: set[tuple[int, bool]] = set()
        for item in constituent.items:
            stream = self._below(constituent, item, laps)
            for index in count():
                yield stream, index
                if index == len(stream.found):
                    break
                state, inside, recurs, _ = stream.found[index]
                key = state.key()
                self._budget.spend(1 + len(key) / _SYMBOLS_A_STEP)
                number = self._numbers.setdefault(key, len(self._numbers))
                recurs = recurs or number in inside
                if seen.isdisjoint(((number, False), (number, recurs))):
                    seen.add((number, recurs))
                    yield Reading(state, inside | {number}, recurs, len(key))

    def _of_item(self, item: Item, laps: int) -> _Work:
        if not item.links:
            yield from map(Reading, self._stepper.begin(item.source, item.prediction.call))
        for link in item.links:
            left, right = (self._below(item, each, laps) for each in link)
            yield right, 0
            for first in count() if right.found else ():
                yield left, first
                if first == len(left.found):
                    break
                for second in count():
                    yield right, second
                    if second == len(right.found):
                        break
                    yield from self._joined(left.found[first], right.found[second])

    def _joined(self, left: Reading, right: Reading) -> Iterator[Reading]:
        size = left.size + right.size
        self._budget.spend(1 + size / _SYMBOLS_A_STEP)
        found = right.state.renamed()
        for state in self._stepper.advance(left.state, found.head, found.goals):
            yield Reading(state, left.inside | right.inside, left.recurs or right.recurs, size)
