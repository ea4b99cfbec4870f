"""The work that one logical form may take. Once some of it runs away, the rest gets little."""

from collections import Counter
from collections.abc import Sequence

from lrgen.engine.rules import TERMINALS, Literal, Predicate
from lrgen.engine.solver import goal_steps
from lrgen.support import limits

_STEPS_A_CALL = 10
_SPARE_CALLS = 1 / 20
_MOST_HALVINGS = 4


class Allowance:
    def __init__(self) -> None:
        self.steps: float = goal_steps.get()
        """For one rule's residual at a node."""
        self.spent: dict[int, float] = {}
        """By reduction."""
        self.calls = min(limits.REENTRIES, goal_steps.get() // _STEPS_A_CALL)
        """For all constituents with computed meanings."""
        self.calls_left: float = self.calls
        self._has_spare_calls = True
        self._has_run_away = False
        self._wasted = 0.0
        self._repeats: Counter[frozenset[Predicate]] = Counter()
        """How often a residual with these goals has used up the small allowance too."""

    @property
    def is_whole(self) -> bool:
        return self.steps == limits.GOAL_STEPS

    def steps_for(self, residual: Sequence[Literal]) -> float:
        """Fewer each time that its goals run away: a mistyped rule is in many inverted rules."""
        if not self._repeats:
            return self.steps
        return self.steps / (1 << min(self._repeats[_goals_of(residual)], _MOST_HALVINGS))

    def note_runaway(
        self, spent: float = 0, left: float = 0, residual: Sequence[Literal] = ()
    ) -> None:
        """Of a search that has given up, with the steps that it took and those that it had left."""
        if residual and left <= 0 and self._has_run_away:
            self._repeats[_goals_of(residual)] += 1
        self.steps = min(self.steps, max(left, limits.GOAL_STEPS // 100))
        self._wasted += spent if self._has_run_away else 0
        self._has_run_away = True

    def take_calls(self, calls: float, is_nested: bool) -> None:
        """Inside a computed constituent, goals that keep running away use up calls too."""
        self.calls_left -= calls + (self._wasted / _STEPS_A_CALL if is_nested else 0)
        self._wasted = 0

    def note_calls_spent(self) -> None:
        """The first time, the other rules are left a few."""
        self.note_runaway()
        if self._has_spare_calls:
            self.calls_left, self._has_spare_calls = self.calls * _SPARE_CALLS, False


def _goals_of(residual: Sequence[Literal]) -> frozenset[Predicate]:
    return frozenset([literal.predicate for literal in residual if literal.kind not in TERMINALS])
