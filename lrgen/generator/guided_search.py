"""The search for a meaning that a goal computes from endlessly many parts, and cannot undo.

It tries the shortest derivations first, and runs the goal forwards on each. A symbol that the
goal's code never mentions can only be copied or dropped. So a derivation is first held to those of
the logical form, and then allowed one more at a time, until it finds something, and then
for as long as that finds more.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from lrgen.engine.builtins import Trait
from lrgen.engine.procedural import PROCEDURAL, proposer_of
from lrgen.engine.resolution import Outcome
from lrgen.engine.resolvent import Goal, Suspension, Urgency
from lrgen.engine.rules import Kind, Literal
from lrgen.generator.residual import ResidualSolver
from lrgen.terms import (
    CONS,
    NIL,
    Opaque,
    String,
    Term,
    Var,
    arguments,
    functor,
    is_ground,
    subterms,
    unbound,
)

_STEPS_FOR_A_PLAIN_SEARCH = 3000
_STEPS_FOR_A_FINITE_SEARCH = 25_000
_STEPS_TO_CONFIRM = 20_000
"""For a round that allows one more symbol, if it finds nothing."""
_LONGEST_COUNT = 200
_STRUCTURE = frozenset([CONS, NIL, "t"])


class NeedsGuidance(Exception):
    """The plain search is not likely to end."""


def _is_one_way(goal: Goal) -> bool:
    return goal[0].kind is Kind.BUILTIN and Trait.ONE_WAY in goal[0].builtin.traits


def _symbols(term: Term) -> Iterator[Term]:
    """Numbers are left out, since arithmetic makes new ones."""
    names = (functor(part)[0] for part in subterms(term))
    return (name for name in names if isinstance(name, str | String))


class WatchfulSolver(ResidualSolver):
    """The plain search, which gives way where it guesses at the inputs of a one-way goal."""

    _gives_way_below = 0.0

    def guess(self, suspension: Suspension | None) -> Outcome:
        if not self.deferred and not self._gives_way_below:
            goals = self.goals()
            if waiting := [goal for goal in goals if _is_one_way(goal)]:
                if suspension is not None:
                    self._gives_way_below = max(self.budget.left - self._patience(goals), 1)
                elif self.open_word(goals, waiting):
                    self.defer_if_exported(self.open_terms(goals))
                    raise NeedsGuidance
        return super().guess(suspension)

    def _patience(self, goals: Sequence[Goal]) -> float:
        """More steps for sums over finitely many derivations, where symbols are no guide."""
        finite = self.program.definitions.finite
        is_finite = all(
            Trait.EQUATION in goal[0].builtin.traits
            if _is_one_way(goal)
            else not goal[0].literal.is_call or goal[0].literal.predicate in finite
            for goal in goals
        )
        steps = min(_STEPS_FOR_A_FINITE_SEARCH, self.budget.left / 2) if is_finite else 0
        return max(steps, _STEPS_FOR_A_PLAIN_SEARCH)

    def spend(self, steps: float) -> None:
        super().spend(steps)
        if self.budget.left < self._gives_way_below:
            self.defer_if_exported(self.exports)
            raise NeedsGuidance

    def open_word(self, goals: Sequence[Goal], one_way: Sequence[Goal]) -> Var | None:
        """A word that any term could be, and that one of those goals is waiting for."""
        inputs = [_inputs(goal) for goal in one_way if Trait.EQUATION not in goal[0].builtin.traits]
        others = [goal[1] for goal in goals if goal[0].kind is not Kind.BUILTIN]
        awaited = set(unbound(tuple(inputs), self.bindings))
        awaited.difference_update(unbound(tuple(others), self.bindings))
        return next(filter(awaited.__contains__, self.open_words()), None) if awaited else None


def _inputs(goal: Goal) -> Term:
    term: Term = goal[1][2] if functor(goal[1]) == PROCEDURAL else ("t", *goal[1][1:])
    return term


@dataclass
class Round:
    """The bounds of one run of the search, and which of them it met."""

    symbols: Counter[Term]
    """Those of the logical form, and those that the rule itself gives to its goals."""
    constants: Sequence[Term]
    guesses: int = 1
    spare_symbols: int = 0
    met_guesses: bool = False
    met_symbols: bool = False
    mentioned: dict[Hashable, set[Term]] = field(default_factory=dict)


class GuidedSolver(WatchfulSolver):
    bounds: Round
    _guesses = 0

    def save(self) -> Any:
        return super().save(), self._guesses

    def restore(self, state: Any) -> None:
        inner, self._guesses = state
        super().restore(inner)

    def guess(self, suspension: Suspension | None) -> Outcome:
        if self.deferred:
            return ResidualSolver.guess(self, suspension)
        goals, bounds = self.goals(), self.bounds
        one_way = [goal for goal in goals if _is_one_way(goal)]
        if self._excess(one_way) > bounds.spare_symbols:
            bounds.met_symbols = True
            return False
        if word := self.open_word(goals, one_way):
            return self.unifying(word, bounds.constants)
        if (
            suspension
            and suspension.urgency is Urgency.PROPOSAL
            and proposer_of(suspension.goal[1])
        ):
            guesses = (other for other in self.suspensions() if other.urgency > Urgency.PROPOSAL)
            suspension = next((other for other in guesses if other.run), suspension)
        if suspension and suspension.goal[0].literal.is_call:
            if self._guesses == bounds.guesses:
                bounds.met_guesses = True
                return False
            self._guesses += 1
        return ResidualSolver.guess(self, suspension)

    def look_up(self, goal: Goal) -> Outcome:
        """Only the members that the logical form names, if the name goes into the computation."""
        one_way = [other for other in self.goals() if _is_one_way(other)]
        entry = self.resolved(goal[1], reveals=True)
        is_input = entry[1] in unbound(tuple(map(_inputs, one_way)), self.bindings)
        if not is_input or self._excess(one_way) < self.bounds.spare_symbols:
            return super().look_up(goal)
        self.bounds.met_symbols = True
        names = self._mentioned(one_way).union(self.bounds.symbols)
        rows = self.program.lexicon.solutions(entry)
        return self.unifying(
            entry, (row for row in rows if row[1] in names or type(row[1]) is not str)
        )

    def _excess(self, one_way: Sequence[Goal]) -> int:
        """How many symbols the goals' inputs have that the logical form cannot account for."""
        free = self._mentioned(one_way)
        used: Counter[Term] = Counter()
        # Two goals may read the same parts, which then count once.
        for inputs in self.resolved(tuple(map(_inputs, one_way))):
            own = Counter(symbol for symbol in _symbols(inputs) if symbol not in free)
            self.steps += 2 + own.total()
            used |= own
        self.steps += 2
        return (used - self.bounds.symbols).total()

    def _mentioned(self, one_way: Sequence[Goal]) -> set[Term]:
        templates = tuple(
            {id(g[1][1]): g[1][1] for g in one_way if functor(g[1]) == PROCEDURAL}.values()
        )
        key = frozenset(map(id, templates))
        if key not in self.bounds.mentioned:
            database = self.program.database
            reached = database.symbols_reached(("t", *templates)) if templates else set()
            self.bounds.mentioned[key] = reached | _STRUCTURE
        return self.bounds.mentioned[key]


class Rounds:
    """Widens the bounds from one run to the next. `is_complete` tells how it ended."""

    def __init__(self, given: Sequence[Term], literals: Sequence[Literal]) -> None:
        parts = (part for term in given for part in subterms(term))
        meanings = [part.revealed() for part in parts if isinstance(part, Opaque)]
        written = [part for literal in literals for part in arguments(literal.term)]
        whole = ("t", *meanings, *written)
        leaves = [part for part in subterms(whole) if type(part) is not tuple and is_ground(part)]
        constants = [leaf for leaf in dict.fromkeys(leaves) if not isinstance(leaf, Opaque)]
        self._round = Round(Counter(_symbols(whole)), [leaf for leaf in constants if leaf != NIL])
        counts = [min(abs(leaf), _LONGEST_COUNT) for leaf in leaves if type(leaf) is int]
        self._most_guesses = 8 + 2 * len(list(subterms(whole))) + max(counts, default=0)
        self.is_complete = False
        self.found = 0
        """How many distinct solutions the caller has had."""
        self.steps_to_confirm: float | None = None
        """While the last widening has found nothing, the steps that are left to spend on it."""

    def note(self, found: int, steps: float) -> None:
        """What the last round came to."""
        self.found = found
        if self.steps_to_confirm:
            self.steps_to_confirm = max(self.steps_to_confirm - steps, 1)

    def __iter__(self) -> Iterator[Round]:
        bounds, found_before = self._round, -1
        while bounds.guesses <= self._most_guesses:
            bounds.met_guesses = bounds.met_symbols = False
            yield bounds
            if self.found > found_before >= 0:
                self.steps_to_confirm = None
            if bounds.met_guesses:
                bounds.guesses += 1 + bounds.guesses // 8
            elif bounds.met_symbols and self.found > found_before:
                bounds.spare_symbols += 1
                found_before, self.steps_to_confirm = self.found, _STEPS_TO_CONFIRM
            elif bounds.met_symbols and not self.found and self.steps_to_confirm != 1:
                bounds.spare_symbols += 1
            else:
                self.is_complete = True
                return
        self.is_complete = self.steps_to_confirm is not None
