"""Distinct pairs of a logical form and a sentence.

The search proposes logical forms. Their sentences come from the generator, so each pair holds.
Where only Prolog's order can compute a meaning, it proposes words for the parser to read.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, islice
from math import inf
from random import Random
from typing import NamedTuple

from lrgen.engine.program import LinkedProgram
from lrgen.engine.rules import Literal
from lrgen.generator.generator import Generator
from lrgen.parser import Parser
from lrgen.pipeline import Compilation
from lrgen.support import limits
from lrgen.support.batch import in_order
from lrgen.support.cancellation import Budget, OutOfSteps
from lrgen.support.errors import GoalError, LimitError, NoParse
from lrgen.terms import NIL, Term, depth, variant_key
from lrgen.tools.sampling.routes import Route, Routes
from lrgen.tools.sampling.search import Draw, Sampler
from lrgen.tools.sampling.sizes import (
    SizedRules,
    by_logical_form,
    goal_literal,
    sources_of,
    without_computed_meanings,
)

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
    parser: Parser | None = None
    """Given if the rules leave the meaning to be found from the words."""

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
                for lf in self.forms([derivation], search.budget):
                    if sentences := list(islice(self.sentences(lf, search.budget), _PARAPHRASES)):
                        return Pair(lf, random.choice(sentences))
        return None

    def forms(self, derivations: Iterable[Draw], budget: Budget) -> Iterator[Term]:
        for derivation in derivations:
            if self.parser is None:
                yield derivation.lf
                continue
            read = self.parser.parse(derivation.sentence(self.generator.runtime.spelling))
            with suppress(NoParse, GoalError, LimitError):
                while (lf := budget.run(budget.left, partial(next, read, None))) is not None:
                    yield from [lf] if depth(lf) <= self.max_depth else []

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

    def __init__(self, languages: list[_Language], n: int, exhaustive: bool, jobs: int) -> None:
        self.notes: list[str] = []
        self._languages = languages
        self._n = n
        self._exhaustive = exhaustive
        self._jobs = jobs

    def __iter__(self) -> Iterator[Pair]:
        self.notes = [] if self._languages else ["the grammar has no sentence"]
        seen: set[Hashable] = set()
        for language in self._languages:
            self.notes = []
            if not self._exhaustive:
                yield from self._drawn(language, seen)
            if len(seen) < self._n:
                yield from self._listed(language, seen)
            if seen:
                return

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
            derivations = search.smallest_first(language.start, language.lf)
            for lf in language.forms(derivations, search.budget):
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
    generator, bound = compilation.generator, inf if max_depth is None else max_depth

    def language(
        rules: SizedRules, sources: Sequence[Sequence[int]], call: Literal, lf: Term
    ) -> _Language:
        routes = Routes(rules, sources, call.predicate, seed)
        return _Language(rules, routes, normal.linked, call, lf, generator, seed, bound)

    languages = []
    if (goal := normal.grammar.start) and (worded := without_computed_meanings(normal)):
        own = [(number,) for number in range(len(worded.sizes))]
        languages.append(replace(language(worded, own, goal.goal, NIL), parser=Parser(normal)))
    if start.predicate in rules.least:
        sources = sources_of(normal, compilation.inverted)
        languages.append(language(rules, sources, start, goals[0].focus))
    viable = [found for found in languages if found.start.predicate in found.rules.least]
    return Sample(viable, n, exhaustive, jobs)


def _is_new(pair: Pair, seen: set[Hashable]) -> bool:
    before = len(seen)
    seen.add((variant_key(pair.lf), pair.sentence))
    return len(seen) > before


def _pairs(number: int) -> str:
    return f"{number:,} pair{'' if number == 1 else 's'}"
