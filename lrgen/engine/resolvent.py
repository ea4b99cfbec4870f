"""The goals that are still to be solved, when their order is immaterial.

A goal that cannot run at once is suspended on its variables, and looked at again only when one of
them is bound. Everything here is persistent or on a trail, so a choice point costs a few pointers.
"""

from collections.abc import Callable, Iterable
from enum import IntEnum
from itertools import islice
from typing import Any, TypeAlias

from lrgen.engine.program import CallSite
from lrgen.engine.resolution import Outcome, Resolution
from lrgen.support.cancellation import Budget
from lrgen.terms import CONS, Var, dereference

Goal: TypeAlias = tuple[CallSite, Any, int, Any]
"""A call site, its term, its number, and the recursive calls that it lies in.

Of two goals, the newer or the further left has the higher number, and goes first.
"""

_Run: TypeAlias = Callable[[Any, Goal], Outcome]
"""A method of the search, unbound so that the search is in no reference cycle."""

_Heap: TypeAlias = "tuple[int, Suspension, int, _Heap, _Heap] | None"
"""Leftist: a priority, its suspension, the length of the rightmost path, and two heaps."""

_URGENCY_STEP = 2**48
_LARGE_GOAL = 200
_SPENT_A_STEP = 32
"""A variable that a recursion passes on is watched by all of its spent suspensions."""


class Urgency(IntEnum):
    """Lower goes first. A goal with at most one solution is never suspended: it runs at once."""

    MEANING_KNOWN = 1
    NARROWED = 2
    """Some argument is known, or the goal has only so many solutions."""
    WOKEN = 3
    """It is large, so it is looked at again only once its variables have stopped coming in."""
    FINITE = 4
    PROPOSAL = 5
    """Another goal might give better values for its inputs than it can find by itself."""
    MEANING_PARTLY_KNOWN = 6
    BLIND = 7
    """It may have endlessly many solutions, or a whole lexicon of them."""
    WAITING = 8


class Suspension(Var):
    """A goal that waits. As a variable it is bound once it is spent, so backtracking revives it."""

    __slots__ = ("goal", "is_large", "run", "urgency")

    def __init__(self, goal: Goal, urgency: Urgency, run: _Run | None, is_large: bool) -> None:
        self.goal = goal
        self.urgency = urgency
        self.run = run
        self.is_large = is_large


def priority(urgency: Urgency, number: int) -> int:
    return urgency * _URGENCY_STEP - number


class Resolvent(Resolution):
    """A search that suspends goals and wakes them. A subclass says what can run, and how."""

    def __init__(self, budget: Budget, outer: Resolution | None = None) -> None:
        super().__init__(budget, outer)
        self.queue: Any = None
        """A linked list of the goals that have not been looked at yet, in order."""
        self.runnable: _Heap = None
        self._suspended: Any = None
        self.watchers: dict[Var, Any] = {}
        self._watched: list[Var] = []
        self._bindings_seen = len(self.bindings)
        self._symbols_before = 0

    def examine(self, goal: Goal) -> bool:
        """Runs the goal if it has at most one solution, or else suspends it. False if it fails."""
        raise NotImplementedError

    def save(self) -> Any:
        watching = len(self._watched), self._bindings_seen
        return self.queue, self.runnable, self._suspended, watching

    def restore(self, state: Any) -> None:
        self.queue, self.runnable, self._suspended, (size, self._bindings_seen) = state
        watched, watchers = self._watched, self.watchers
        while len(watched) > size:
            variable = watched.pop()
            if older := watchers.pop(variable)[1]:
                watchers[variable] = older

    def suspend(
        self,
        goal: Goal,
        urgency: Urgency,
        variables: Iterable[Var],
        run: _Run | None = None,
    ) -> bool:
        """Until one of the variables is bound, or until nothing more urgent is left."""
        is_large = self.meter.symbols - self._symbols_before > _LARGE_GOAL
        if not self.watchers:
            self._bindings_seen = len(self.bindings)
        suspension = Suspension(goal, urgency, run, is_large)
        self._suspended = suspension, self._suspended
        for variable in variables:
            self._watch(variable, suspension)
        self.steps += 2
        if run is not None:
            single = priority(urgency, goal[2]), suspension, 1, None, None
            self.runnable = _merged(single, self.runnable)
        return True

    def wake(self) -> bool:
        """Examines the goals whose variables have been bound. False if one of them fails."""
        bindings, watchers = self.bindings, self.watchers
        while watchers and (new := len(bindings) - self._bindings_seen):
            self._bindings_seen = len(bindings)
            woken = []
            for variable in islice(reversed(bindings), new):
                watching = watchers.get(variable)
                while watching:
                    suspension, watching = watching
                    woken.append((variable, suspension))
            self.steps += len(woken) // _SPENT_A_STEP
            for variable, suspension in woken:
                if suspension in bindings:
                    continue
                self.steps += 1
                if suspension.is_large and (tail := self._open_tail(variable)):
                    self._watch(tail, suspension)
                    continue
                bindings[suspension] = ()
                if suspension.is_large:
                    self.suspend(suspension.goal, Urgency.WOKEN, (), type(self).examine)
                elif not self.examine(suspension.goal):
                    return False
        return True

    def _watch(self, variable: Var, suspension: Suspension) -> None:
        self.watchers[variable] = suspension, self.watchers.get(variable)
        self._watched.append(variable)

    def _open_tail(self, variable: Var) -> Var | None:
        """Of a list that has grown. Reading all of it at each new element would be quadratic."""
        first = rest = dereference(variable, self.bindings)
        while type(rest) is tuple and len(rest) == 3 and rest[0] == CONS:
            rest = dereference(rest[2], self.bindings)
        return rest if type(rest) is Var and rest is not first else None

    def most_urgent(self) -> Suspension | None:
        heap = self.runnable
        while heap and heap[1] in self.bindings:
            heap = self.runnable = _merged(heap[3], heap[4])
        return heap[1] if heap else None

    def resume(self, suspension: Suspension) -> Outcome:
        assert suspension.run is not None
        self.bindings[suspension] = ()
        return suspension.run(self, suspension.goal)

    def suspensions(self) -> list[Suspension]:
        """Those that are not spent, in order."""
        found = []
        link, self._suspended = self._suspended, None
        while link:
            suspension, link = link
            if suspension not in self.bindings:
                found.append(suspension)
                self._suspended = suspension, self._suspended
        self.steps += 1 + len(found) / 2
        return sorted(found, key=lambda suspension: -suspension.goal[2])

    def goals(self) -> list[Goal]:
        """All that are left, suspended or not."""
        found = [suspension.goal for suspension in self.suspensions()]
        link = self.queue
        while link:
            goal, link = link
            found.append(goal)
        return found


def _merged(one: _Heap, other: _Heap) -> _Heap:
    if one is None or other is None:
        return one or other
    if other[0] < one[0]:
        one, other = other, one
    left, right = one[3], _merged(one[4], other)
    assert right is not None
    if left is None or left[2] < right[2]:
        return one[0], one[1], left[2] + 1 if left else 1, right, left
    return one[0], one[1], right[2] + 1, left, right
