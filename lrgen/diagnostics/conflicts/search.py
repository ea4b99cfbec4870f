"""Proposes logical forms that might show a conflict, smallest first.

It is a best-first search over drafts. A draft's size counts each hole as the smallest term that
fits its goals, so no smaller logical form can come later. If that takes too long, a second round
dives: it keeps to the first step that works at each hole, and so reaches larger examples.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from heapq import heappop, heappush
from itertools import count, product
from math import inf
from typing import NamedTuple, TypeAlias

from lrgen.diagnostics.conflicts.budget import GaveUp
from lrgen.diagnostics.conflicts.collisions import collides
from lrgen.diagnostics.conflicts.contexts import Contexts
from lrgen.diagnostics.conflicts.drafts import Draft, Drafter
from lrgen.diagnostics.conflicts.forks import Fork
from lrgen.diagnostics.conflicts.grounding import Grounder, NoValueFound
from lrgen.diagnostics.conflicts.overlaps import Overlaps
from lrgen.generator.runtime import ResidualProgram
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import checkpoint
from lrgen.terms import Term, Var, functor, resolve, variables

_MAX_SIZE = 100
_VISITS_A_GOAL = 2
"""How often the way up to the start goal may pass through one goal."""


class _Strategy(NamedTuple):
    drafts: int
    detour: float
    """What it costs to try another step where an earlier one has worked."""


_SMALLEST_FIRST = _Strategy(150, 0)
_DEEPEST_FIRST = _Strategy(400, 20)


class Seed(NamedTuple):
    fork: Fork
    pattern: Term | None = None
    """What the fork's term must look like, if more than its rules' functor matters."""


class _Step(NamedTuple):
    size: float
    seed: Seed
    take: Callable[[], Draft | None]


_Fillings: TypeAlias = list[tuple[float, tuple[int, ...]]]
"""An item for each side, all for one symbol, after the size of their smallest term."""
_Steps: TypeAlias = Iterator[_Step]
"""In order of size. Only the steps that come up are unified."""


class Search:
    """Its iterators end if there are no more. They raise GaveUp if they may have missed some."""

    def __init__(self, compilation: Compilation, overlaps: Overlaps) -> None:
        normal, inverted = compilation.normal, compilation.inverted
        self._tables = compilation.tables
        self._index = compilation.compiler.index
        self._overlaps = overlaps
        self._sight = (compilation.options.fixed_depth or compilation.lookahead) + 1
        self._contexts = Contexts(inverted, self._tables, overlaps)
        self._drafter = Drafter(inverted, normal.lexicon)
        self._grounder = Grounder(
            ResidualProgram(normal.definitions, normal.lexicon, compilation.program.operators)
        )
        self._fillings: dict[tuple[tuple[int, ...], int | None], _Fillings] = {}

    def shared(self, seeds: Sequence[Seed]) -> Iterator[Term]:
        """Logical forms that both rules of a fork might say."""
        try:
            yield from self._round(seeds, 2, _SMALLEST_FIRST)
        except GaveUp:
            yield from self._round(seeds, 2, _DEEPEST_FIRST)

    def contested(self, forks: Sequence[Fork]) -> Iterator[Term]:
        """Those that the first rule of a fork might say, while the tables try the second too."""
        seeds = [Seed(each) for each in forks]
        try:
            yield from self._round(seeds, 1, _SMALLEST_FIRST)
        except GaveUp:
            with suppress(GaveUp):
                yield from self._round(list(self._disguised(forks)), 1, _DEEPEST_FIRST)
            yield from self._round(seeds, 1, _DEEPEST_FIRST)

    def _disguised(self, forks: Sequence[Fork]) -> Iterator[Seed]:
        """Terms that fit both rules further down than the tables look, and so must collide."""
        for fork in forks:
            goals = self._overlaps.arguments(fork.items)
            shape = self._shape(fork)
            if type(shape) is tuple and self._overlaps.look_alike(goals, self._sight):
                parts = (self._overlaps.disguise(each, self._sight) for each in goals)
                yield Seed(fork, (shape[0], *parts))

    def _shape(self, fork: Fork) -> Term:
        """The most general term to which both rules apply."""
        labels = [self._tables.items[each].label for each in fork.items]
        name, lexical_class, arity, _ = min(labels, key=lambda e: (e.name is None, e.arity is None))
        if name is None and lexical_class is not None and labels[0] != labels[1]:
            name = self._index.alphabet.lexicon.representative(lexical_class)
        name = Var() if name is None else name
        return (name, *(Var() for _ in range(arity))) if arity else name

    def _round(self, seeds: Sequence[Seed], sides: int, strategy: _Strategy) -> Iterator[Term]:
        queue: list[tuple[float, int, float, _Step, _Steps]] = []
        latest_first = count(0, -1)
        is_complete, lacks_values = True, False

        def push(steps: _Steps, penalty: float) -> None:
            if (step := next(steps, None)) and step.size < inf:
                heappush(queue, (step.size + penalty, next(latest_first), penalty, step, steps))

        for steps in self._beginnings(seeds, sides):
            push(steps, 0)
        for _ in range(strategy.drafts):
            if not queue:
                break
            checkpoint()
            _, _, penalty, (size, seed, take), others = heappop(queue)
            if size > _MAX_SIZE:
                is_complete = False
                continue
            try:
                draft, place = self._viable(take(), seed)
                lf = self._grounder.ground(draft) if draft and draft.is_finished else None
            except NoValueFound:
                draft, lf, lacks_values = None, None, True
            push(others, penalty + strategy.detour if draft else penalty)
            if lf is not None:
                yield lf
            elif draft and not draft.is_rooted:
                push(self._climbs(size, seed, draft), penalty)
            elif draft and draft.holes:
                push(self._fills(size, seed, draft, place), penalty)
        if lacks_values:
            raise NoValueFound
        if queue or not is_complete:
            raise GaveUp

    def _viable(self, draft: Draft | None, seed: Seed) -> tuple[Draft | None, int]:
        """The draft unless it is hopeless, and the hole to fill next."""
        if draft is None or not self._grounder.may_hold(draft):
            return None, 0
        is_contested = draft.is_rooted and len(draft.top.wanted) == 1
        return self._colliding(draft, seed.fork) if is_contested else (draft, 0)

    def _colliding(self, start: Draft, fork: Fork) -> tuple[Draft | None, int]:
        """The draft, unless the tables tell the rules apart, and the hole that they ask about."""
        draft: Draft | None = start
        while draft and isinstance(verdict := collides(self._tables, draft, fork), Var):
            for place, hole in enumerate(draft.holes):
                if verdict in variables(resolve(hole.term, draft.bindings)):
                    return draft, place
            draft = self._grounder.settle(draft, verdict)
        return draft if draft and verdict else None, 0

    def _beginnings(self, seeds: Sequence[Seed], sides: int) -> Iterator[_Steps]:
        """Forks that want the same of their arguments are alternatives to each other."""
        items = self._tables.items
        sizes = {
            pair: self._overlaps.size_of(pair[:sides]) + self._contexts.size(items[pair[0]].goal)
            for pair in dict.fromkeys(seed.fork.items for seed in seeds)
        }
        alike: dict[object, list[_Step]] = {}
        for seed in sorted(seeds, key=lambda each: sizes[each.fork.items]):
            pair = [items[each] for each in seed.fork.items]
            pattern = self._shape(seed.fork) if seed.pattern is None else seed.pattern
            begin = partial(self._drafter.begin, seed.fork.rules[:sides], pattern)
            steps = alike.setdefault((pair[0].arguments, pair[1].arguments), [])
            steps.append(_Step(sizes[seed.fork.items], seed, begin))
        return map(iter, reversed(alike.values()))

    def _climbs(self, size: float, seed: Seed, draft: Draft) -> _Steps:
        goal, sides = draft.top.wanted[0].goal, len(draft.top.wanted)
        if goal == 0:
            yield _Step(size, seed, partial(self._drafter.root, draft))
        size -= self._contexts.size(goal)
        for around, use in self._contexts.uses(goal):
            above, _, _, forms = self._tables.items[use.item]
            if draft.spine.count(above) == _VISITS_A_GOAL:
                continue
            for rules in product(
                forms if use.reentering is None else [use.reentering], repeat=sides
            ):
                yield _Step(size + around, seed, partial(self._drafter.climb, draft, use, rules))

    def _fills(self, size: float, seed: Seed, draft: Draft, place: int) -> _Steps:
        goals = tuple([each.goal for each in draft.holes[place].wanted])
        size -= self._overlaps.size(frozenset(goals))
        for own, items in self._fillings_of(goals, self._symbol(draft, place)):
            for rules in product(*(self._tables.items[each].reductions for each in items)):
                yield _Step(size + own, seed, partial(self._drafter.fill, draft, place, rules))

    def _symbol(self, draft: Draft, place: int) -> int | None:
        """That of a hole whose functor is known already."""
        term = resolve(draft.holes[place].term, draft.bindings)
        return None if type(functor(term)[0]) is Var else self._index.alphabet.row(term)[0]

    def _fillings_of(self, goals: tuple[int, ...], symbol: int | None) -> _Fillings:
        if (goals, symbol) not in self._fillings:
            choices = {
                items
                for each in (self._overlaps.symbols(goals) if symbol is None else [symbol])
                for items in product(*(self._index.matching(goal, each) for goal in goals))
            }
            sized = ((self._overlaps.size_of(each), each) for each in choices)
            self._fillings[goals, symbol] = sorted(sized)
        return self._fillings[goals, symbol]
