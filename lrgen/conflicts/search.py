"""Proposes logical forms that might show a conflict, smallest first.

It is a best-first search over drafts. A draft's size counts each hole as the smallest term that
fits its goals, so no smaller logical form can come later.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from heapq import heappop, heappush
from itertools import count, product
from math import inf
from typing import NamedTuple, TypeAlias

from lrgen.cancellation import checkpoint
from lrgen.conflicts.budget import GaveUp
from lrgen.conflicts.collisions import collides
from lrgen.conflicts.contexts import Contexts
from lrgen.conflicts.drafts import Draft, Drafter
from lrgen.conflicts.forks import Fork
from lrgen.conflicts.grounding import Grounder
from lrgen.conflicts.overlaps import Overlaps
from lrgen.generation.runtime import ResidualProgram
from lrgen.pipeline import Compilation
from lrgen.terms import Term, Var, resolve, variables

_MAX_SIZE = 100
_MAX_DRAFTS = {1: 2500, 2: 500}
"""By the number of sides. Where two rules exclude each other, drafts for both may never run out."""


class Seed(NamedTuple):
    fork: Fork
    name: Term | None = None
    """The member of a lexical class to begin with, if it matters which."""


class _Step(NamedTuple):
    size: float
    seed: Seed
    take: Callable[[], Draft | None]


_Steps: TypeAlias = Iterator[_Step]
"""In order of size. Only the steps that come up are unified."""


class Search:
    def __init__(self, compilation: Compilation, overlaps: Overlaps) -> None:
        normal, inverted = compilation.normal, compilation.inverted
        self._tables = compilation.tables
        self._index = compilation.compiler.index
        self._overlaps = overlaps
        self._contexts = Contexts(inverted, self._tables, overlaps)
        self._drafter = Drafter(inverted, normal.lexicon)
        self._grounder = Grounder(
            ResidualProgram(normal.definitions, normal.lexicon, compilation.program.operators)
        )
        self._fillings: dict[tuple[int, ...], list[tuple[float, tuple[int, ...]]]] = {}

    def shared(self, seeds: Sequence[Seed]) -> Iterator[Term]:
        """Logical forms that both rules of a fork might say."""
        return self._run(seeds, sides=2)

    def contested(self, seeds: Sequence[Seed]) -> Iterator[Term]:
        """Those that the first rule of a fork might say, while the tables try the second too."""
        return self._run(seeds, sides=1)

    def _run(self, seeds: Sequence[Seed], sides: int) -> Iterator[Term]:
        """Ends if there are no more. Raises GaveUp instead if it may have missed some."""
        queue: list[tuple[float, int, _Step, _Steps]] = []
        latest_first = count(0, -1)
        is_complete = True

        def push(steps: _Steps) -> None:
            if (step := next(steps, None)) and step.size < inf:
                heappush(queue, (step.size, next(latest_first), step, steps))

        push(self._beginnings(seeds, sides))
        for _ in range(_MAX_DRAFTS[sides]):
            if not queue:
                break
            checkpoint()
            _, _, (size, seed, take), others = heappop(queue)
            if size > _MAX_SIZE:
                raise GaveUp
            push(others)
            draft = take()
            if draft is None or not self._grounder.may_hold(draft):
                continue
            if not draft.is_rooted:
                push(self._climbs(size, seed, draft))
                continue
            try:
                draft, place = (draft, 0) if sides == 2 else self._colliding(draft, seed.fork)
                if draft and draft.holes:
                    push(self._fills(size, seed, draft, place))
                elif draft and (lf := self._grounder.ground(draft)) is not None:
                    yield lf
            except GaveUp:
                is_complete = False
        if queue or not is_complete:
            raise GaveUp

    def _colliding(self, start: Draft, fork: Fork) -> tuple[Draft | None, int]:
        """The draft, unless the tables tell the rules apart, and the hole that they ask about."""
        draft: Draft | None = start
        while draft and isinstance(verdict := collides(self._tables, draft, fork), Var):
            for place, hole in enumerate(draft.holes):
                if verdict in variables(resolve(hole.term, draft.bindings)):
                    return draft, place
            draft = self._grounder.settle(draft, verdict)
        return draft if draft and verdict else None, 0

    def _beginnings(self, seeds: Sequence[Seed], sides: int) -> _Steps:
        items = self._tables.items
        sizes = {
            pair: self._overlaps.size_of(pair[:sides]) + self._contexts.size(items[pair[0]].goal)
            for pair in dict.fromkeys(seed.fork.items for seed in seeds)
        }
        for seed in sorted(seeds, key=lambda each: sizes[each.fork.items]):
            labels = [items[each].label for each in seed.fork.items]
            shape = min(labels, key=lambda each: (each.name is None, each.arity is None))
            begin = partial(self._drafter.begin, seed.fork.rules[:sides], shape, seed.name)
            yield _Step(sizes[seed.fork.items], seed, begin)

    def _climbs(self, size: float, seed: Seed, draft: Draft) -> _Steps:
        goal, sides = draft.top.wanted[0].goal, len(draft.top.wanted)
        if goal == 0:
            yield _Step(size, seed, partial(self._drafter.root, draft))
        size -= self._contexts.size(goal)
        for around, use in self._contexts.uses(goal):
            forms = self._tables.items[use.item].reductions
            for rules in product(
                forms if use.reentering is None else [use.reentering], repeat=sides
            ):
                yield _Step(size + around, seed, partial(self._drafter.climb, draft, use, rules))

    def _fills(self, size: float, seed: Seed, draft: Draft, place: int) -> _Steps:
        goals = tuple([each.goal for each in draft.holes[place].wanted])
        size -= self._overlaps.size(frozenset(goals))
        for own, items in self._fillings_of(goals):
            for rules in product(*(self._tables.items[each].reductions for each in items)):
                yield _Step(size + own, seed, partial(self._drafter.fill, draft, place, rules))

    def _fillings_of(self, goals: tuple[int, ...]) -> list[tuple[float, tuple[int, ...]]]:
        """An item for each goal, all for the same symbol."""
        if goals not in self._fillings:
            choices = {
                items
                for symbol in self._overlaps.symbols(goals)
                for items in product(*(self._index.matching(goal, symbol) for goal in goals))
            }
            self._fillings[goals] = sorted((self._overlaps.size_of(each), each) for each in choices)
        return self._fillings[goals]
