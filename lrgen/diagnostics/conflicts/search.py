"""Proposes logical forms that might show a conflict, smallest first.

It is a best-first search over partial derivations, whose size counts each hole as the smallest term
that fits its goals, so no smaller logical form can come later. If that takes too long, a second
round dives: it keeps to the first step that works at each hole, and so reaches larger examples.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from heapq import heappop, heappush
from itertools import count, product
from math import inf
from typing import NamedTuple, TypeAlias

from lrgen.diagnostics.conflicts.derivations import Deriver, PartialDerivation, collides
from lrgen.diagnostics.conflicts.grounding import Grounder, NoValueFound
from lrgen.diagnostics.conflicts.overlaps import ANY_SYMBOL, Contexts, Overlaps
from lrgen.diagnostics.conflicts.tracing import ConflictingItems
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import OutOfSteps, checkpoint
from lrgen.terms import Term, Var, functor, resolve, subterm_at, variables

_MAX_SIZE = 100
_VISITS_A_GOAL = 2
"""How often the way up to the start goal may pass through one goal."""


class _Strategy(NamedTuple):
    derivations: int
    detour: float
    """What it costs to try another step where an earlier one has worked."""


_SMALLEST_FIRST = _Strategy(150, 0)
_SMALLEST_IN_BRIEF = _Strategy(50, 0)
"""For a spurious conflict among many items, where the ways multiply too fast to be gone through."""
_MANY_ITEMS = 1000
_DEEPEST_FIRST = _Strategy(400, 20)


class Seed(NamedTuple):
    conflict: ConflictingItems
    pattern: Term | None = None
    """What the conflict's term must look like, if more than its rules' functor matters."""


class _Move(NamedTuple):
    size: float
    seed: Seed
    take: Callable[[], PartialDerivation | None]


_Fillings: TypeAlias = list[tuple[float, tuple[int, ...]]]
"""An item for each side, all for one symbol, after the size of their smallest term."""
_Moves: TypeAlias = Iterator[_Move]
"""In order of size. Only the steps that come up are unified."""


class ExampleSearch:
    """Its iterators end if there are no more. They raise OutOfSteps if some may be missed."""

    def __init__(self, compilation: Compilation, overlaps: Overlaps) -> None:
        normal, inverted = compilation.normal, compilation.inverted
        self._tables = compilation.tables
        self._index = compilation.compiler.index
        self._overlaps = overlaps
        self._sight = (compilation.options.fixed_depth or compilation.lookahead) + 1
        self._contexts = Contexts(inverted, self._tables, overlaps)
        self._deriver = Deriver(inverted, normal.lexicon)
        self._grounder = Grounder(normal.linked, compilation.program.notation.letters)
        self._fillings: dict[tuple[tuple[int, ...], int], _Fillings] = {}

    def shared(self, seeds: Sequence[Seed]) -> Iterator[Term]:
        """Logical forms that both rules of a conflict might say."""
        try:
            yield from self._round(seeds, 2, _SMALLEST_FIRST)
        except OutOfSteps:
            yield from self._round(seeds, 2, _DEEPEST_FIRST)

    def contested(self, conflicts: Sequence[ConflictingItems]) -> Iterator[Term]:
        """Logical forms that a conflict's first rule might say, while the second is tried too."""
        seeds = [Seed(conflict) for conflict in conflicts]
        is_large = len(self._tables.items) > _MANY_ITEMS
        try:
            yield from self._round(seeds, 1, _SMALLEST_IN_BRIEF if is_large else _SMALLEST_FIRST)
        except OutOfSteps:
            with suppress(OutOfSteps):
                yield from self._round(list(self._disguised(conflicts)), 1, _DEEPEST_FIRST)
            yield from self._round(seeds, 1, _DEEPEST_FIRST)

    def _disguised(self, conflicts: Sequence[ConflictingItems]) -> Iterator[Seed]:
        """Terms that fit both rules further down than the tables look, and so must collide."""
        for conflict in conflicts:
            goals = self._overlaps.arguments(conflict.items)
            shape = self._shape(conflict)
            if type(shape) is tuple and self._overlaps.look_alike(goals, self._sight):
                parts = (self._overlaps.disguise(below, self._sight) for below in goals)
                yield Seed(conflict, (shape[0], *parts))

    def _shape(self, conflict: ConflictingItems) -> Term:
        """The most general term to which both rules apply."""
        labels = [self._tables.items[item].label for item in conflict.items]
        name, lexical_class, arity, _ = min(
            labels, key=lambda label: (label.name is None, label.arity is None)
        )
        if name is None and lexical_class is not None and labels[0] != labels[1]:
            name = self._index.alphabet.lexicon.representative(lexical_class)
        name = Var() if name is None else name
        return (name, *(Var() for _ in range(arity))) if arity else name

    def _round(self, seeds: Sequence[Seed], sides: int, strategy: _Strategy) -> Iterator[Term]:
        queue: list[tuple[float, int, float, _Move, _Moves]] = []
        latest_first = count(0, -1)
        is_complete, lacks_values = True, False

        def push(steps: _Moves, penalty: float, grown_from: float | None = None) -> None:
            if (step := next(steps, None)) and step.size < inf:
                # A dive does not leave a derivation for growing as little as it can.
                if strategy.detour and grown_from is not None:
                    penalty -= step.size - grown_from
                heappush(queue, (step.size + penalty, next(latest_first), penalty, step, steps))

        for steps in self._beginnings(seeds, sides):
            push(steps, 0)
        for _ in range(strategy.derivations):
            if not queue:
                break
            checkpoint()
            _, _, penalty, (size, seed, take), others = heappop(queue)
            if size > _MAX_SIZE:
                is_complete = False
                continue
            try:
                derivation, asked = self._viable(take(), seed)
                lf = (
                    self._grounder.ground(derivation)
                    if derivation and derivation.is_finished
                    else None
                )
            except NoValueFound:
                derivation, lf, lacks_values = None, None, True
            push(others, penalty + strategy.detour if derivation else penalty)
            if lf is not None:
                yield lf
            elif derivation and not derivation.is_rooted:
                push(self._climbs(size, seed, derivation), penalty, size)
            elif derivation and derivation.holes:
                push(self._fills(size, seed, derivation, asked), penalty, size)
        if lacks_values:
            raise NoValueFound
        if queue or not is_complete:
            raise OutOfSteps

    def _viable(
        self, derivation: PartialDerivation | None, seed: Seed
    ) -> tuple[PartialDerivation | None, int | None]:
        """The derivation unless it is hopeless, and the hole that the tables ask about, if any."""
        if derivation is None or not self._grounder.may_hold(derivation):
            return None, None
        is_contested = derivation.is_rooted and len(derivation.top.wanted) == 1
        return self._colliding(derivation, seed.conflict) if is_contested else (derivation, None)

    def _colliding(
        self, start: PartialDerivation, conflict: ConflictingItems
    ) -> tuple[PartialDerivation | None, int | None]:
        """The derivation, unless the tables tell the rules apart, and the hole they ask about."""
        derivation: PartialDerivation | None = start
        while derivation and isinstance(
            verdict := collides(self._tables, derivation, conflict), Var
        ):
            for place, hole in enumerate(derivation.holes):
                if verdict in variables(resolve(hole.term, derivation.bindings)):
                    return derivation, place
            derivation = self._grounder.settle(derivation, verdict)
        return derivation if derivation and verdict else None, None

    def _beginnings(self, seeds: Sequence[Seed], sides: int) -> Iterator[_Moves]:
        """Conflicts that want the same of their arguments are alternatives to each other."""
        items = self._tables.items
        sizes = {
            pair: self._overlaps.size_of(pair[:sides]) + self._contexts.size(items[pair[0]].goal)
            for pair in dict.fromkeys(seed.conflict.items for seed in seeds)
        }
        alike: dict[object, list[_Move]] = {}
        for seed in sorted(seeds, key=lambda seed: sizes[seed.conflict.items]):
            pair = [items[item] for item in seed.conflict.items]
            pattern = self._shape(seed.conflict) if seed.pattern is None else seed.pattern
            begin = partial(self._deriver.begin, seed.conflict.rules[:sides], pattern)
            steps = alike.setdefault((pair[0].arguments, pair[1].arguments), [])
            steps.append(_Move(sizes[seed.conflict.items], seed, begin))
        return map(iter, reversed(alike.values()))

    def _climbs(self, size: float, seed: Seed, derivation: PartialDerivation) -> _Moves:
        goal, sides = derivation.top.wanted[0].goal, len(derivation.top.wanted)
        if goal == 0:
            yield _Move(size, seed, partial(self._deriver.root, derivation))
        size -= self._contexts.size(goal)
        for around, use in self._contexts.uses(goal):
            above, _, _, forms = self._tables.items[use.item]
            if derivation.spine.count(above) == _VISITS_A_GOAL:
                continue
            for rules in product(
                forms if use.reentering is None else [use.reentering], repeat=sides
            ):
                yield _Move(
                    size + around, seed, partial(self._deriver.climb, derivation, use, rules)
                )

    def _fills(
        self, size: float, seed: Seed, derivation: PartialDerivation, asked: int | None
    ) -> _Moves:
        place = asked or 0
        goals = tuple([argument.goal for argument in derivation.holes[place].wanted])
        size -= self._overlaps.size(frozenset(goals))
        symbols = self._symbols(seed, derivation, asked)
        for own, items in self._fillings_of(goals, symbols):
            for rules in product(*(self._tables.items[item].reductions for item in items)):
                yield _Move(size + own, seed, partial(self._deriver.fill, derivation, place, rules))

    def _symbols(self, seed: Seed, derivation: PartialDerivation, asked: int | None) -> int:
        """As a bit set, those worth trying in the next hole."""
        term = resolve(derivation.holes[asked or 0].term, derivation.bindings)
        if type(functor(term)[0]) is not Var:
            symbol: int = self._index.alphabet.row(term)[0]
            return 1 << symbol
        if asked is None:
            return ANY_SYMBOL
        # The tables look at this hole, and would see that the rival cannot go on.
        _, whole, path, _ = derivation.anchor
        contested = subterm_at(resolve(whole, derivation.bindings), path) or ""
        return self._overlaps.first_symbols(seed.conflict.items[1], contested, term)

    def _fillings_of(self, goals: tuple[int, ...], symbols: int) -> _Fillings:
        if (goals, symbols) not in self._fillings:
            choices = {
                items
                for symbol in self._overlaps.symbols(goals, symbols)
                for items in product(*(self._index.matching(goal, symbol) for goal in goals))
            }
            sized = ((self._overlaps.size_of(items), items) for items in choices)
            self._fillings[goals, symbols] = sorted(sized)
        return self._fillings[goals, symbols]
