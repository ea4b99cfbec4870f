"""Depth-first resolution: the bindings, the choice points and the step budget.

Every search in lrgen is a subclass, which adds its strategy: which goal to take next, and in which
order to try its rules. The search keeps its own stack, so nothing recurses on users' terms.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from itertools import islice
from typing import Any, TypeAlias

from lrgen.support.cancellation import Budget
from lrgen.support.weak import weakly
from lrgen.terms import Bindings, Compound, Meter, Opaque, Term, Var, unify

_STEPS_A_CHECKPOINT = 32
_SYMBOLS_A_STEP = 12


class Event(Enum):
    SOLVED = "The bindings are a solution, until the search is asked for the next."
    PAUSED = "The strategy needs an answer from its caller before it can go on."


Outcome: TypeAlias = bool | Event | Iterator["Outcome"]
"""Of a step: True to go on, False to backtrack, an event for the caller, or a choice point.

A choice point gives the outcome of each alternative, and is resumed in the state that it began in.
"""


class Resolution:
    def __init__(self, budget: Budget, outer: "Resolution | None" = None) -> None:
        """A search inside another one works on its bindings."""
        self.budget = budget
        self.steps = 0.0
        """Taken, and not yet charged to the budget."""
        self.bindings: Bindings = outer.bindings if outer else {}
        self.meter: Meter = outer.meter if outer else Meter(weakly(self._spend_on_symbols))
        self.choice_points: list[tuple[Iterator[Outcome], int, Any]] = []

    def step(self) -> Outcome:
        raise NotImplementedError

    def save(self) -> Any:
        """All of the strategy's state that backtracking must restore."""
        raise NotImplementedError

    def restore(self, state: Any) -> None:
        raise NotImplementedError

    def spend(self, steps: float) -> None:
        steps, self.steps = steps + self.steps, 0
        self.budget.spend(steps)

    def run(self, outcome: Outcome | None = True) -> Iterator[Event]:
        """Searches on from the outcome of a first step."""
        choice_points = self.choice_points = []
        bindings, step = self.bindings, self.step
        while True:
            self.steps += 1
            if self.steps > _STEPS_A_CHECKPOINT:
                self.spend(0)
            if outcome is True:
                outcome = step()
                continue
            if outcome is None:
                choice_points.pop()
            elif isinstance(outcome, Event):
                self.spend(0)
                yield outcome
            elif outcome is not False:
                choice_points.append((outcome, len(bindings), self.save()))
                outcome = next(outcome, None)
                continue
            if not choice_points:
                self.spend(0)
                return
            alternatives, size, state = choice_points[-1]
            self.undo(size)
            self.restore(state)
            outcome = next(alternatives, None)

    def undo(self, size: int) -> None:
        bindings = self.bindings
        while len(bindings) > size:
            bindings.popitem()
        if self.meter.ground:
            self.meter.forget(size)

    def unify(self, left: Term, right: Term) -> bool:
        return unify(left, right, self.bindings, self.meter)

    def would_unify(self, left: Term, right: Term) -> tuple[bool, bool]:
        """Whether two terms unify, and whether they are identical already. It binds nothing."""
        size = len(self.bindings)
        unifies = self.unify(left, right)
        is_identical = unifies and len(self.bindings) == size
        self.undo(size)
        return unifies, is_identical

    def trying(self, rules: Sequence[int], apply: Callable[..., bool], *call: Any) -> Outcome:
        """Applies each rule to a call in turn. The last one leaves no choice point."""
        if len(rules) > 1:
            return self._alternatives(rules, apply, call)
        return bool(rules) and apply(rules[0], *call)

    def _alternatives(
        self, rules: Sequence[int], apply: Callable[..., bool], call: Compound
    ) -> Iterator[bool]:
        for number in islice(rules, len(rules) - 1):
            yield apply(number, *call)
        self.choice_points.pop()
        yield apply(rules[-1], *call)

    def unifying(self, term: Term, values: Iterable[Term]) -> Iterator[bool]:
        """A choice point with an alternative for each value."""
        return (unify(term, value, self.bindings, self.meter) for value in values)

    def resolved(self, term: Term, reveals: bool = False) -> Any:
        """The term with its bound variables replaced, and with `reveals` its opaque parts too.

        Unlike `resolve`, it counts against the budget: shared parts can make a term enormous.
        """
        bindings, symbols = self.bindings, 0
        built: list[Term] = []
        pending: Iterator[Term] = iter((term,))
        above: list[tuple[list[Term], Iterator[Term]]] = []
        while True:
            for part in pending:
                while type(part) is Var and part in bindings:
                    part = bindings[part]
                if reveals and isinstance(part, Opaque):
                    part = part.revealed()
                if type(part) is tuple:
                    above.append((built, pending))
                    built, pending = [], iter(part)
                    symbols += len(part)
                    if symbols > 100:
                        self.meter.read(symbols)
                        symbols = 0
                    break
                built.append(part)
            else:
                if not above:
                    self.steps += symbols / _SYMBOLS_A_STEP
                    return built[0]
                finished: Compound = tuple(built)
                built, pending = above.pop()
                built.append(finished)

    def _spend_on_symbols(self, symbols: int) -> None:
        self.spend(symbols / _SYMBOLS_A_STEP)
