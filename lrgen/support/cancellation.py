"""Ends long work: when a caller on another thread cancels it, or when its step budget is spent.

Work is counted in steps and not in seconds, so the same input always meets the same fate.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from threading import Event
from typing import TypeVar

from lrgen.support.errors import Cancelled

Result = TypeVar("Result")

UNBOUNDED = 2**40
"""The steps of a budget that only counts. With infinity, it could not tell how many are spent."""

_in_force: ContextVar[tuple["Event | Budget", ...]] = ContextVar("in_force", default=())


class OutOfSteps(Exception):
    """The answer is unknown, since finding it would pass a bound."""


class Budget:
    """The steps that some work may take. They also count against the budget that it is `within`."""

    __slots__ = ("_refusal", "_steps", "_within", "left")

    def __init__(
        self,
        steps: float,
        refusal: Callable[[], Exception] = OutOfSteps,
        within: "Budget | None" = None,
    ) -> None:
        self.left = self._steps = steps
        self._refusal = refusal
        self._within = within

    @property
    def spent(self) -> float:
        return self._steps - self.left

    def spend(self, steps: float = 1) -> None:
        """Raises the refusal if the steps are more than were left. It is also a checkpoint."""
        checkpoint(steps)
        self._charge(steps)

    def run(self, most: float, work: Callable[[], Result]) -> Result:
        """Charges all of the work, whichever stage does it. It may take at most so many steps."""
        if self.left <= 0:
            raise self._refusal()
        with _under(Budget(most, self._refusal, self)):
            return work()

    def _charge(self, steps: float) -> None:
        """Of the budgets that run out together, the innermost refuses."""
        spent: Budget | None = None
        budget: Budget | None = self
        while budget is not None:
            budget.left -= steps
            spent = spent or (budget if budget.left < 0 else None)
            budget = budget._within
        if spent is not None:
            raise spent._refusal()


def cancellable(stop: Event) -> AbstractContextManager[None]:
    """Work inside this block raises `Cancelled` soon after `stop` is set."""
    return _under(stop)


def checkpoint(steps: float = 1) -> None:
    """The one place where work is cancelled, and charged to the budgets that run it."""
    for bound in _in_force.get():
        if isinstance(bound, Budget):
            bound._charge(steps)
        elif bound.is_set():
            raise Cancelled


@contextmanager
def _under(bound: Event | Budget) -> Iterator[None]:
    token = _in_force.set((*_in_force.get(), bound))
    try:
        yield
    finally:
        _in_force.reset(token)
