"""Bounds work by counting it, so that a grammar gets the same diagnostics on every machine.

The unit is a call of `checkpoint()`, which the search, the solver and the table compiler all make.
"""

from collections.abc import Callable
from contextvars import copy_context
from threading import Event
from typing import TypeVar

from lrgen.support.cancellation import cancellable, checkpoint
from lrgen.support.errors import Cancelled

T = TypeVar("T")


class GaveUp(Exception):
    """The answer is unknown, because finding it would pass a bound."""


class _Meter(Event):
    """Is set once it has been asked so many times. It also passes on the caller's cancellation."""

    def __init__(self, steps: int) -> None:
        super().__init__()
        self.left = steps
        self._outside = copy_context()

    def is_set(self) -> bool:
        self._outside.run(checkpoint)
        self.left -= 1
        return self.left < 0


class Budget:
    def __init__(self, steps: int) -> None:
        self.left = steps

    def spend(self, most: int, work: Callable[[], T]) -> T:
        """Raises GaveUp if the work takes more than `most` steps, or more than are left."""
        allowed = min(most, self.left)
        if allowed <= 0:
            raise GaveUp
        meter = _Meter(allowed)
        try:
            with cancellable(meter):
                return work()
        except Cancelled:
            if meter.left >= 0:
                raise
            raise GaveUp from None
        finally:
            self.left -= allowed - meter.left
