"""Bounds the work spent on one sentence."""

from lrgen.support import limits
from lrgen.support.cancellation import checkpoint
from lrgen.support.errors import LimitError

_SYMBOLS_A_STEP = 25


class Budget:
    def __init__(self) -> None:
        self._steps = 0.0

    def spend(self, steps: float = 1, symbols: int = 0) -> None:
        """`symbols` is the size of a term that was built."""
        checkpoint()
        self._steps += steps + symbols / _SYMBOLS_A_STEP
        if self._steps > limits.PARSE_STEPS:
            most = limits.PARSE_STEPS
            raise LimitError(f"parsing the sentence passes the limit of {most:,} steps")
