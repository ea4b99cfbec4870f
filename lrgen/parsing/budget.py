"""Bounds the work spent on one sentence."""

from lrgen.cancellation import checkpoint
from lrgen.errors import LimitError

PARSE_STEPS = 500_000
_SYMBOLS_A_STEP = 25


class Budget:
    def __init__(self) -> None:
        self._steps = 0.0

    def spend(self, steps: float = 1, symbols: int = 0) -> None:
        """`symbols` is the size of a term that was built."""
        checkpoint()
        self._steps += steps + symbols / _SYMBOLS_A_STEP
        if self._steps > PARSE_STEPS:
            raise LimitError(f"parsing the sentence passes the limit of {PARSE_STEPS:,} steps")
