"""Parses with a grammar whose rules depend on Prolog's order.

If it was written to parse, the chart only tells how the text may be cut into words, and Prolog's
answers for those words are the readings. If it was written to generate, the chart proposes logical
forms, and those stay for which Prolog says the text.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from heapq import heappop, heappush
from typing import Any, TypeAlias

from lrgen.compiler.tables.model import Spacing
from lrgen.engine.prolog.dcg import characters
from lrgen.engine.prolog.judge import Judge
from lrgen.engine.rules import Kind, Literal
from lrgen.generator.judging import list_elements
from lrgen.parser.chart import Chart, items_of
from lrgen.parser.scanner import Match, Scanner
from lrgen.parser.vocabulary import Vocabulary
from lrgen.support.cancellation import Budget
from lrgen.support.errors import GoalError
from lrgen.terms import NUMBERED_VARIABLE, String, Term, Var, replace_leaves

_STEPS_A_WORD = 2

_Lattice: TypeAlias = dict[int, dict[tuple[int, tuple[Term, ...]], int]]
"""From each position, the cost of reaching another one by some elements of Prolog's word list."""


class JudgedParse:
    """The judge's part in the work on one sentence."""

    def __init__(self, judge: Judge, vocabulary: Vocabulary, budget: Budget) -> None:
        self.error: GoalError | None = None
        """The first exception. It is the answer only if no other way to take the text works."""
        self._judge = judge
        self._vocabulary = vocabulary
        self._budget = budget

    def meanings(self, chart: Chart) -> Iterator[Term]:
        """Prolog's answers, for the likeliest words first."""
        if self._vocabulary.characters_are_atoms is not None:
            spelt = characters(chart.scanner.text, self._vocabulary.characters_are_atoms)
            yield from self._answers(spelt)
            return
        lattice: _Lattice = {}
        # The chart knows nothing of words that a rule gives back to the input.
        has_pushback = self._vocabulary.has_pushback
        matches = self._any_words(chart.scanner) if has_pushback else _matches_in(chart)
        for start, kind, match in matches:
            _, elements = list_elements(kind, match.term, self._judge.database.spells_atoms)
            edges = [(start, match.end, tuple(elements))]
            if len(elements) == match.end - start > 1:
                edges = [(at, at + 1, (element,)) for at, element in enumerate(elements, start)]
            for origin, end, words in edges if elements else ():
                costs = lattice.setdefault(origin, {})
                costs[end, words] = min(match.cost, costs.get((end, words), match.cost))
        if has_pushback or chart.root:
            for path in self._paths(lattice, len(chart.scanner.text)):
                yield from self._answers(path)

    def _answers(self, words: list[Term]) -> Iterator[Term]:
        try:
            yield from self._judge.meanings(words, self._budget)
        except GoalError as error:
            self.error = self.error or error

    def said_instance(self, lf: Term, scanner: Scanner) -> Term | None:
        """The logical form if Prolog says the text for it, or else an example that it does."""
        try:
            if self._says(lf, scanner):
                return lf
        except GoalError as error:
            self.error = self.error or error
        # A last clause takes whatever earlier cuts leave, which the words do not show.
        bounds = sorted(value for value in self._vocabulary.values if type(value) is int)
        for value in dict.fromkeys(bound + step for bound in bounds for step in (1, 0, -1)):
            if (instance := _with_value(lf, value)) is None:
                break
            with suppress(GoalError):
                if self._says(instance, scanner):
                    return instance
        return None

    def _says(self, lf: Term, scanner: Scanner) -> bool:
        self._budget.spend(_STEPS_A_WORD)
        is_mixed = self._vocabulary.spacing is Spacing.MIXED
        for words in self._judge.wordings(lf):
            self._budget.spend(_STEPS_A_WORD * len(words))
            positions = {0}
            for word in words:
                # Prolog's list no longer tells a character's code from a number.
                kinds = (Kind.WORD, Kind.CHARACTERS) if is_mixed else (Kind.WORD,)
                found = (
                    scanner.fixed(Literal(kind, word), at) for kind in kinds for at in positions
                )
                positions = {match.end for match in found if match}
            if len(scanner.text) in positions:
                return True
        return False

    def _any_words(self, scanner: Scanner) -> Iterator[tuple[int, Kind, Match]]:
        """The grammar's own words wherever they stand, and guesses at the text between them."""
        vocabulary, text = self._vocabulary, scanner.text
        positions, reached = [0], {0}
        for start in positions:
            matches: list[tuple[Kind, Match]] = []
            if vocabulary.spacing is not Spacing.WORDS and start < len(text):
                matches.append((Kind.CHARACTERS, Match(String(text[start]), start + 1)))
            if vocabulary.spacing is not Spacing.CHARACTERS:
                for match in scanner.guesses(Literal(Kind.WORD, Var()), start):
                    pieces = text[start : match.end].split()
                    if match.is_known:
                        matches.append((Kind.WORD, match._replace(cost=0)))
                    elif len(pieces) == 1 or vocabulary.constants.keys().isdisjoint(pieces):
                        matches.append((Kind.WORD, match))
            for kind, match in matches:
                yield start, kind, match
                if match.end not in reached:
                    reached.add(match.end)
                    positions.append(match.end)

    def _paths(self, lattice: _Lattice, goal: int) -> Iterator[list[Term]]:
        """The word lists that span the text, cheapest first."""
        to_go = _costs_to(goal, lattice)
        paths: list[tuple[int, int, int, int, Any]] = (
            [(to_go[0], 0, 0, 0, None)] if 0 in to_go else []
        )
        count = 0
        while paths:
            cost, _, position, pauses, taken = heappop(paths)
            edges = lattice.get(position, {})
            self._budget.spend(1 + len(edges))
            if position == goal:
                backwards: list[Term] = []
                link = taken
                while link:
                    words, link = link
                    backwards += reversed(words)
                yield backwards[::-1]
            for (end, words), own in reversed(edges.items()):
                # Each word without text at a place may be taken, but not endlessly.
                waited = pauses + 1 if end == position else 0
                if end in to_go and waited <= len(edges):
                    count -= 1
                    total = cost - to_go[position] + own + to_go[end]
                    heappush(paths, (total, count, end, waited, (words, taken)))


def _matches_in(chart: Chart) -> Iterator[tuple[int, Kind, Match]]:
    for item in items_of(chart.root) if chart.root else ():
        for before, child in item.links:
            if isinstance(child, Match):
                yield before.end, before.dotted.state.symbols[0].kind, child


def _costs_to(goal: int, lattice: Mapping[int, Mapping[tuple[int, Any], int]]) -> dict[int, int]:
    costs = {goal: 0}
    for start in sorted(lattice.keys() - {goal}, reverse=True):
        if ways := [cost + costs[end] for (end, _), cost in lattice[start].items() if end in costs]:
            costs[start] = min(ways)
    return costs


def _with_value(lf: Term, value: int) -> Term | None:
    """With the value for each of its frozen variables. None if it has none."""
    frozen = []

    def compound(parts: list[Term]) -> Term:
        if parts[0] != NUMBERED_VARIABLE:
            return tuple(parts)
        frozen.append(parts)
        return value

    instance = replace_leaves(lf, lambda leaf: leaf, compound)
    return instance if frozen else None
