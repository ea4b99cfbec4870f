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
        while queue:
            checkpoint()
            _, _, (size, seed, take), others = heappop(queue)
            if size > _MAX_SIZE:
                raise GaveUp
            push(others)
            draft = take()
            if draft and not draft.is_rooted:
                push(self._climbs(size, seed, draft))
                continue
            verdict = draft and (sides == 2 or collides(self._tables, draft, seed.fork))
            if draft and verdict and draft.holes:
                push(self._fills(size, seed, draft, _hole_for(verdict, draft)))
            elif draft and verdict:
                try:
                    lf = self._grounder.ground(draft)
                except GaveUp:
                    lf, is_complete = None, False
                if lf is not None:
                    yield lf
        if not is_complete:
            raise GaveUp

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


def _hole_for(verdict: bool | Var, draft: Draft) -> int:
    """The hole that the tables ask about, or else the newest."""
    terms = (resolve(hole.term, draft.bindings) for hole in draft.holes if type(verdict) is Var)
    return next((place for place, term in enumerate(terms) if verdict in variables(term)), 0)
