"""Distinct pairs of a logical form and a sentence.

The search proposes logical forms. Their sentences come from the generator, so each pair holds.
"""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, islice
from math import inf
from random import Random
from typing import NamedTuple

from lrgen.engine.program import LinkedProgram
from lrgen.engine.rules import Literal
from lrgen.generator.generator import Generator
from lrgen.pipeline import Compilation
from lrgen.support import limits
from lrgen.support.batch import in_order
from lrgen.support.cancellation import Budget, OutOfSteps
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import Term, variant_key
from lrgen.tools.sampling.routes import Route, Routes
from lrgen.tools.sampling.search import Sampler
from lrgen.tools.sampling.sizes import SizedRules, by_logical_form, goal_literal, sources_of

_STEPS_A_SYMBOL = 300
_PATIENCE = (1, 1, 1, 1, 1, 1, 2, 10)
_FRUITLESS_DRAWS = 300
_DRAWS_FOR_THE_FIRST = 12
_SPREAD = 8
_DETOURS = (0, 1, 2)
"""Features may bar the shortest way to a rule."""
_PARAPHRASES = 32
"""A draw picks among so many of its logical form's first sentences."""


class Pair(NamedTuple):
    lf: Term
    sentence: str


@dataclass(frozen=True)
class _Language:
    rules: SizedRules
    routes: Routes
    program: LinkedProgram
    start: Literal
    lf: Term
    generator: Generator
    seed: int
    max_depth: float

    def draw(self, number: int) -> Pair | None:
        """Depends on nothing but the seed and the number, so any process can make it."""
        random = Random(f"{self.seed} {number}")
        for detours in _DETOURS:
            if pair := self._draw_by(self.routes.route(number, detours, random), number, random):
                return pair
        return self._draw_by((), number, random)

    def _draw_by(self, route: Route, number: int, random: Random) -> Pair | None:
        # Small forms run out, so later draws reach further.
        extra = random.randint(0, _SPREAD + number.bit_length())
        size = int(self.rules.least[self.start.predicate]) + extra
        # Starting afresh mostly beats backtracking out of a clash of features.
        steps = _STEPS_A_SYMBOL * (size + len(route) + 2) * random.choice(_PATIENCE)
        search = Sampler(self.rules, self.program, steps, self.max_depth, random, self.reduced)
        with suppress(OutOfSteps):
            for derivation in islice(search.up_to(size, self.start, self.lf, route), 3):
                said = self.sentences(derivation.lf, search.budget)
                if sentences := list(islice(said, _PARAPHRASES)):
                    return Pair(derivation.lf, random.choice(sentences))
        return None

    def reduced(self, meaning: Term) -> Term:
        return self.generator.tables.notation.reduced(meaning)

    def sentences(self, lf: Term, budget: Budget) -> Iterator[str]:
        """A form that passes a limit is dear, so that a few of them end the search."""
        has_sentences = False
        try:
            for sentence in self.generator.sentences(lf):
                has_sentences = True
                yield sentence
        except (GoalError, LimitError) as error:
            if isinstance(error, LimitError) and not has_sentences:
                budget.spend(limits.SAMPLE_STEPS / 3)


class Sample:
    """The pairs, lazily. Once they have all been taken, `notes` says what was left out."""

    def __init__(self, language: _Language | None, n: int, exhaustive: bool, jobs: int) -> None:
        self.notes: list[str] = []
        self._language = language
        self._n = n
        self._exhaustive = exhaustive
        self._jobs = jobs

    def __iter__(self) -> Iterator[Pair]:
        self.notes = []
        if self._language is None:
            self.notes.append("the grammar has no sentence")
            return
        seen: set[Hashable] = set()
        if not self._exhaustive:
            yield from self._drawn(self._language, seen)
        if len(seen) < self._n:
            yield from self._listed(self._language, seen)

    def _drawn(self, language: _Language, seen: set[Hashable]) -> Iterator[Pair]:
        fruitless = 0
        for pair in in_order(language.draw, count(), self._jobs):
            fruitless += 1
            if pair and _is_new(pair, seen):
                fruitless = 0
                yield pair
            if len(seen) == self._n or fruitless == (
                _FRUITLESS_DRAWS if seen else _DRAWS_FOR_THE_FIRST
            ):
                return

    def _listed(self, language: _Language, seen: set[Hashable]) -> Iterator[Pair]:
        """Smallest first. After random draws, it finds what they missed."""
        search = Sampler(
            language.rules,
            language.program,
            limits.SAMPLE_STEPS,
            language.max_depth,
            reduced=language.reduced,
        )
        listed: set[Hashable] = set()
        try:
            for lf, *_ in search.smallest_first(language.start, language.lf):
                if (key := variant_key(lf)) in listed:
                    continue
                listed.add(key)
                for sentence in language.sentences(lf, search.budget):
                    pair = Pair(lf, sentence)
                    search.budget.left = limits.SAMPLE_STEPS
                    if len(seen) == self._n:
                        if self._exhaustive:
                            self.notes.append(f"stopped at {_pairs(self._n)}; the grammar has more")
                        return
                    if _is_new(pair, seen):
                        yield pair
        except OutOfSteps:
            self.notes.append(
                f"stopped at {_pairs(len(seen))}: "
                f"no further one was found within the limit of {limits.SAMPLE_STEPS:,} steps"
            )
            return
        self._note_the_end(search, len(seen), language.max_depth)

    def _note_the_end(self, search: Sampler, found: int, max_depth: float) -> None:
        if search.skipped_deeper:
            self.notes.append(f"stopped at {_pairs(found)}: any more are deeper than {max_depth}")
        if search.skipped_values:
            self.notes.append(
                f"found {_pairs(found)}, with only a few values for open names and numbers"
            )
        if not self.notes and (self._exhaustive or found < self._n):
            self.notes.append(f"that is the whole language: it has {_pairs(found)}")


def sample(
    compilation: Compilation,
    n: int,
    *,
    seed: int = 0,
    max_depth: int | None = None,
    exhaustive: bool = False,
    jobs: int = 1,
) -> Sample:
    """At most `n` pairs, the same for any `jobs`. `max_depth` bounds the logical forms' nesting."""
    normal, goals = compilation.normal, compilation.inverted.goals
    rules = by_logical_form(normal, compilation.inverted)
    start = goal_literal(0, goals[0].variables if goals else ())
    if start.predicate not in rules.least:
        return Sample(None, n, exhaustive, jobs)
    bound = inf if max_depth is None else max_depth
    routes = Routes(rules, sources_of(normal, compilation.inverted), start.predicate, seed)
    language = _Language(
        rules, routes, normal.linked, start, goals[0].focus, compilation.generator, seed, bound
    )
    return Sample(language, n, exhaustive, jobs)


def _is_new(pair: Pair, seen: set[Hashable]) -> bool:
    before = len(seen)
    seen.add((variant_key(pair.lf), pair.sentence))
    return len(seen) > before


def _pairs(number: int) -> str:
    return f"{number:,} pair{'' if number == 1 else 's'}"
